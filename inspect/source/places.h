/* Asks where code came from: binutils' addr2line, llvm-symbolizer, or macOS's atos. */
#ifndef INSPECT_PLACES_H
#define INSPECT_PLACES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct code_place {
    const char *function, *file;
    unsigned line;     /* 0 if it is not known */
    bool is_innermost; /* with inlined calls: the first place of its address */
};

struct code_places {
    char *output, *rest;
};

/* NULL if one of them is installed, and otherwise a clause that says so. */
const char *places_obstacle(void);

/* With inlined, an address gets one more place for each call that was inlined there. */
struct code_places places_look_up(const char *program, const uintptr_t *addresses, size_t count,
                                  bool inlined);

/* False after the last. A place lives until places_free. */
bool places_next(struct code_places *places, struct code_place *place);
void places_free(struct code_places *places);

#endif
