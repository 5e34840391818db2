/* Where a passing run loses its points. */
#ifndef LAUNCH_LOSSES_H
#define LAUNCH_LOSSES_H

#include "driver/score/score.h"

struct loss {
    double util, speed; /* points; the first only as far as the alignment allows */
};

/* What perfection on that trace would gain, or with NULL, on all. */
struct loss loss_on(const struct summary *summary, const struct result *result);

/* Fills in up to two valid results, the costliest first, and returns how many. */
size_t find_costliest(const struct summary *summary, const struct result *costliest[2]);

#endif
