/* The allocator under test, as the replay sees it. */
#ifndef DRIVER_ALLOCATOR_H
#define DRIVER_ALLOCATOR_H

#include "driver/heap/memlib_control.h"
#include "failure.h"
#include "occupancy.h"

enum checker_kind {
    CHECKER_NONE,
    CHECKER_VOID, /* can only print, exit or abort */
    CHECKER_BOOL, /* true means sound */
    CHECKER_INT,  /* solutions disagree on whether 0 means sound */
};

/* In bytes. */
struct usage {
    size_t held;    /* now */
    size_t charged; /* what the utilization is measured against, so far */
    size_t extent;  /* of the addresses that have been in use */
};

struct check_plan;

/* How its memory differs from one range that mem_sbrk grows. All zeros if it does not. */
struct heap_kind {
    void (*set_up)(const struct check_plan *plan, struct mem_settings *settings);
    bool (*holds)(const void *start, size_t size);
    void (*account)(struct usage *usage, struct span payload); /* after each request */
    bool comes_zeroed; /* so it gets no junk, and has no break to guard */
    bool is_all_there; /* it does not have to ask for more */
    bool may_be_full;  /* without a refusal that the driver sees */
    bool has_gaps;     /* addresses within the heap that it does not hold */
};

struct allocator {
    const char *name;
    struct function_names { /* NULL for a function that is not asked of it */
        const char *init, *malloc, *free, *realloc, *calloc, *checker, *sbrk;
    } names;
    unsigned alignment;
    bool init_returns_bool;
    enum checker_kind checker_kind;
    struct heap_kind heap;

    bool (*init)(void);
    void *(*malloc)(size_t size);
    void (*free)(void *payload);
    /* These may be NULL. */
    void *(*realloc)(void *payload, size_t size);
    void *(*calloc)(size_t count, size_t size);
    bool (*checker)(int line); /* whether it returned non-zero */
    void (*clean)(void);       /* gives it new memory before a replay */
    void (*note_crash)(struct failure *failure, const void *context); /* in a signal handler */
};

/* Where no realloc is asked for, a resize is a malloc and a free, and keeps nothing. */
static inline bool resizes_keep_data(const struct allocator *allocator)
{
    return allocator->names.realloc != NULL;
}

#endif
