/* Times allocators against each other: one replay loop for all, in interleaved rounds. */
#ifndef DRIVER_TIMING_H
#define DRIVER_TIMING_H

#include <stddef.h>

#include "driver/trace/trace.h"

struct contender {
    /* Untimed, before each replay. May be NULL. */
    void (*clean)(void);
    /* Timed, on an emptied simulated heap. If NULL, blocks left live are freed off the clock. */
    bool (*restart)(void);
    void *(*malloc)(size_t size);
    void (*free)(void *payload);
    void *(*realloc)(void *payload, size_t size);
    bool warm; /* its memory has been touched already */
};

/* libc's allocator, told where possible to keep its memory as the simulated heap does. */
struct contender libc_contender(void);

void replay_once(const struct trace *trace, const struct contender *contender);

/* The seconds that each contender takes for one replay, after measuring for about budget. */
void time_contenders(const struct trace *trace, const struct contender *contenders, size_t count,
                     double budget, double *seconds);

#endif
