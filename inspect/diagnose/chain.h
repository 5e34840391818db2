/* Follows a bad address back through the words that it was loaded from. This needs no layout. */
#ifndef INSPECT_CHAIN_H
#define INSPECT_CHAIN_H

#include "scan.h"

enum { LONGEST_CHAIN = 3 };

/* It gave the address of the load before it if that word was not stored, and else its value. */
struct chained_load {
    uint32_t event;
    const struct visit *load, *store; /* the second is NULL if the word was not stored */
    struct word held;
    uint64_t address, value;
    enum use { USED_AS_POINTER, USED_AS_SIZE, USED_AS_FOOTER, NOT_USED } use;
};

struct chain {
    struct chained_load loads[LONGEST_CHAIN];
    size_t count;
    const struct visit *end; /* that set the local which it ends in, or NULL */
    const char *local;
    bool is_made_null; /* there, by a constant or a comparison; otherwise it is only a part */
};

/* Empty unless the fault is about an address. */
struct chain chain_of(const struct scan *scan, const struct fault *fault);

#endif
