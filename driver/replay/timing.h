/* Times allocators against each other: one replay loop for all, in interleaved rounds. */
#ifndef DRIVER_TIMING_H
#define DRIVER_TIMING_H

#include "driver/trace/trace.h"

struct rounds {
    size_t contenders;
    size_t count;
    double *samples; /* a row for each round; 0 where a contender sat it out */
    size_t *order;   /* of the contenders in the latest round */
};

/* Appends a row of zeros and returns it. The order changes, since each feels who ran before it. */
double *rounds_add(struct rounds *rounds);
void rounds_free(struct rounds *rounds);

/*
 * Each contender's typical seconds. A busy machine slows a whole round, so each sample is judged
 * against the pace of its own round before the median is taken.
 */
void rounds_estimate(const struct rounds *rounds, double *seconds);

static const double TIMING_BUDGET = 0.2; /* seconds for a trace, as a rule */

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
