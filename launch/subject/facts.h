/* What the build found out about the allocator, from the manifest that is linked in. */
#ifndef LAUNCH_FACTS_H
#define LAUNCH_FACTS_H

#include "driver/replay/allocator.h"
#include "launch/build/handout.h"

/* Files disagree on the types, so a function is cast where it is called. */
struct entry_point {
    const char *name;      /* NULL if the course has no such function */
    void (*address)(void); /* NULL if the file leaves it out */
};

/* A warning of the compiler's that a wrong or missing statement can cause. */
struct warning {
    const char *file; /* without its folder */
    unsigned line;
    const char *text;
};

struct subject;

/* In a plain link, the lists are empty. */
struct facts {
    const char *name;
    const char *interface;       /* the course that it was written for */
    const char *course;          /* whose rules were chosen, or NULL */
    const char *declared_course; /* whose rules the file asks for, or NULL */
    unsigned alignment;          /* that was chosen, or 0 */

    struct entry_point init, malloc, free, realloc, calloc, checker;
    bool init_returns_bool;
    enum checker_kind checker_kind;
    const void *team; /* or NULL */
    void (*adapt)(struct subject *subject);

    bool counts_work; /* it was instrumented for that */
    bool knows_footprint;
    uint64_t static_bytes;
    const char *libc_calls;
    const char *grows_by;         /* the function that it gets memory from */
    uint64_t room;                /* in its course's heap, if that is too small for traces; or 0 */
    bool moves_break, maps_pages; /* a plain allocator may */

    struct handout handout;
    struct words notes;
    const char *home; /* the top of the lab */
    struct words manifest;
    const struct warning *warnings; /* the last has no file; or NULL */
};

struct facts mdriver_facts(void);

/* In courses/NAME/adapter.c, if there is one: changes how the subject's functions are called. */
void course_adapt(struct subject *subject);

/* The build generates these. The functions are those of enum entry, the checker and the adapter. */
extern void (*const mdriver_functions[])(void);
extern const void *const mdriver_team;
extern const char mdriver_manifest[];

#endif
