/* The allocator that is linked in, behind one interface whichever course it was written for. */
#ifndef DRIVER_SUBJECT_H
#define DRIVER_SUBJECT_H

#include "driver/trace/confine.h"
#include "facts.h"

enum rules_origin { RULES_DETECTED, RULES_DECLARED, RULES_CHOSEN };

/* What a course fixes, and what is found out by trying a plain allocator. It holds no pointers. */
struct traits {
    enum memory_model memory;
    char array[128]; /* the static that is its heap, or "" */
    struct limits limits;
};

struct subject {
    struct facts facts;
    const struct course *course;    /* whose rules apply */
    const struct course *interface; /* what it was written against */
    enum rules_origin origin;
    bool follows_handout, is_checkpoint;
    unsigned alignment;
    struct traits traits;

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

/* Changes to the course's rules for its checkpoint, if it has any. */
void subject_use_checkpoint(struct subject *subject);

/* Its writable static data, but for an array that is its heap. 0 if that is not known. */
uint64_t statics_outside_heap(const struct subject *subject);

/* Whether there can be addresses within its heap that it does not hold. */
static inline bool may_have_gaps(const struct subject *subject)
{
    return subject->traits.memory == MEMORY_REGIONS &&
           (!subject->interface->is_plain || subject->facts.maps_pages);
}

/* What a set-up function is asked for, if it takes a size. */
static inline size_t pool_size_for(size_t heap_limit)
{
    return heap_limit / (sizeof(size_t) == sizeof(uint32_t) ? 16 : 64);
}

/* Where the course has no realloc, a resize is a malloc and a free, and keeps nothing. */
static inline bool resizes_keep_data(const struct subject *subject)
{
    return subject->facts.realloc.name != NULL;
}

#endif
