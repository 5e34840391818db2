/* The allocator that is linked in, behind one interface whichever course it was written for. */
#ifndef LAUNCH_SUBJECT_H
#define LAUNCH_SUBJECT_H

#include "driver/replay/check.h"
#include "facts.h"
#include "trace_tools.h"

enum rules_origin { RULES_DETECTED, RULES_DECLARED, RULES_CHOSEN };

/* What a course fixes, and what is found out by trying a plain allocator. It holds no pointers. */
struct traits {
    enum memory_model memory;
    char array[128]; /* the static that is its heap, or "" */
    struct limits limits;
    uint64_t pool_size;  /* that its set-up function takes, if that is less than usual; or 0 */
    uint64_t first_page; /* where it wants the mapping that its blocks come from, or 0 */
    uint64_t far_page;   /* of another mapping, which the heap does not reach; or 0 */
    bool reads_in_front; /* of the heap, so that memory is there for it */
};

struct subject {
    struct allocator allocator; /* first, for subject_of */
    struct facts facts;
    const struct course *course;    /* whose rules apply */
    const struct course *interface; /* what it was written against */
    enum rules_origin origin;
    bool follows_handout;
    struct traits traits;

    /* A course's adapter may change these. The allocator gets them after that. */
    void (*clean)(void); /* gives it new memory for a replay; NULL where the old may stay */
    bool (*init)(void);
    void *(*malloc)(size_t size);
    void (*free)(void *payload);
    void *(*realloc)(void *payload, size_t size); /* or NULL */
    void *(*calloc)(size_t count, size_t size);   /* or NULL */
    bool (*checker)(int line);                    /* whether it returned non-zero; or NULL */
};

/* chosen overrides the rules, and may be NULL. */
struct subject subject_describe(const struct course *chosen);

static inline const struct subject *subject_of(const struct check_plan *plan)
{
    return (const struct subject *)plan->allocator;
}

/* Sets the traits, and the kind of heap that follows from them. */
void subject_take_traits(struct subject *subject, struct traits traits);

/* Its writable static data, but for an array that is its heap. 0 if that is not known. */
uint64_t statics_outside_heap(const struct subject *subject);

/* What a set-up function is asked for, if it takes a size. */
size_t pool_size_for(const struct subject *subject, size_t heap_limit);
size_t pool_size_in_replay(void);

#endif
