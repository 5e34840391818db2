/* The allocator that is linked in, behind one interface whichever edition it was written for. */
#ifndef DRIVER_SUBJECT_H
#define DRIVER_SUBJECT_H

#include <stdbool.h>
#include <stddef.h>

#include "course.h"

enum checker_kind {
    CHECKER_NONE,
    CHECKER_VOID, /* can only print, exit or abort */
    CHECKER_BOOL, /* true means sound */
    CHECKER_INT,  /* solutions disagree on whether 0 means sound */
};

struct team {
    const char *name;
    const char *member1, *id1;
    const char *member2, *id2;
};

struct subject {
    const char *name;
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
    enum checker_kind checker_kind;
    bool (*checker)(int line); /* whether it returned non-zero */

    /* What the build found out. Each is NULL if it is not known. */
    const char *static_bytes;
    const char *libc_calls;
    const char *trace_folder;
};

/* chosen overrides the edition, and may be NULL. */
struct subject subject_describe(const struct course *chosen);

#endif
