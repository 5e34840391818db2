/* The allocator that is linked in, behind one interface whichever edition it was written for. */
#ifndef DRIVER_SUBJECT_H
#define DRIVER_SUBJECT_H

#include <stdbool.h>
#include <stddef.h>

#include "facts.h"

struct team {
    const char *name;
    const char *member1, *id1;
    const char *member2, *id2;
};

struct subject {
    struct facts facts;
    const struct course *course;    /* whose rules apply */
    const struct course *interface; /* what it was written against */
    const char *course_origin;      /* "detected" or "chosen" */
    unsigned alignment;
    const struct team *team; /* or NULL */

    bool (*init)(void);
    void *(*malloc)(size_t size);
    void (*free)(void *payload);
    void *(*realloc)(void *payload, size_t size); /* or NULL */
    void *(*calloc)(size_t count, size_t size);   /* or NULL */
    bool (*checker)(int line);                    /* whether it returned non-zero */
};

/* chosen overrides the edition, and may be NULL. */
struct subject subject_describe(const struct course *chosen);

#endif
