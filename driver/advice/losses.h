/* Where a passing run loses its points. */
#ifndef DRIVER_LOSSES_H
#define DRIVER_LOSSES_H

#include "driver/replay/score.h"

/* The results of a run, and the rules that they are scored by. */
struct standing {
    const struct result *results;
    size_t count;
    const struct course *course;
    double reference_kops;
};

struct loss {
    double util, speed; /* points; the first only as far as the alignment allows */
};

/* What perfection on that trace would gain, or with NULL, on all. */
struct loss loss_on(const struct standing *standing, const struct result *result);

/* Fills in up to two valid results, the costliest first, and returns how many. */
size_t find_costliest(const struct standing *standing, const struct result *costliest[2]);

#endif
