/* The allocator that is linked in, behind one interface whichever course it was written for. */
#ifndef DRIVER_SUBJECT_H
#define DRIVER_SUBJECT_H

#include "facts.h"

enum rules_origin { RULES_DETECTED, RULES_DECLARED, RULES_CHOSEN };

struct subject {
    struct facts facts;
    const struct course *course;    /* whose rules apply */
    const struct course *interface; /* what it was written against */
    enum rules_origin origin;
    bool follows_handout, is_checkpoint;
    unsigned alignment;

    bool (*init)(void);
    void *(*malloc)(size_t size);
    void (*free)(void *payload);
    void *(*realloc)(void *payload, size_t size); /* or NULL */
    void *(*calloc)(size_t count, size_t size);   /* or NULL */
    bool (*checker)(int line);                    /* whether it returned non-zero; or NULL */
};

/* chosen overrides the rules, and may be NULL. */
struct subject subject_describe(const struct course *chosen);

/* Changes to the course's rules for its checkpoint, if it has any. */
void subject_use_checkpoint(struct subject *subject);

/* Where the course has no realloc, a resize is a malloc and a free, and keeps nothing. */
static inline bool resizes_keep_data(const struct subject *subject)
{
    return subject->facts.realloc.name != NULL;
}

#endif
