/* Timing samples, taken in rounds, and what to conclude from them. */
#ifndef DRIVER_ROUNDS_H
#define DRIVER_ROUNDS_H

#include <stddef.h>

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

#endif
