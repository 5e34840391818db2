/* What the build found out about the allocator. scripts/build/facts.sh writes the values. */
#ifndef DRIVER_FACTS_H
#define DRIVER_FACTS_H

#include "course.h"

enum checker_kind {
    CHECKER_NONE,
    CHECKER_VOID, /* can only print, exit or abort */
    CHECKER_BOOL, /* true means sound */
    CHECKER_INT,  /* solutions disagree on whether 0 means sound */
};

/* Files disagree on the types, so a function is cast where it is called. */
struct entry_point {
    const char *name;
    void (*address)(void); /* NULL if the file leaves it out */
};

struct facts {
    const char *name;
    const char *interface; /* the course that it was written for */
    const char *course;    /* whose rules were chosen, or NULL */
    unsigned alignment;    /* that was chosen, or 0 */

    struct entry_point init, malloc, free, realloc, calloc, checker;
    bool init_returns_bool;
    enum checker_kind checker_kind;
    const void *team; /* or NULL */

    bool knows_footprint;
    uint64_t static_bytes;
    const char *libc_calls;

    const char *home; /* the top of the lab */
};

struct facts mdriver_facts(void);

#endif
