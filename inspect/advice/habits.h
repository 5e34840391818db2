/* What an allocator is seen to do in a few requests, whatever a model makes of its traces. */
#ifndef INSPECT_HABITS_H
#define INSPECT_HABITS_H

#include "driver/replay/job.h"

enum habit {
    HABIT_REUSES,
    HABIT_SPLITS,
    HABIT_MERGES_NEXT,
    HABIT_MERGES_PREVIOUS,
    HABIT_TAKES_BEST,
    HABIT_RESIZES_INTO_NEXT,
    HABIT_RESIZES_AT_END,
    HABIT_ROUNDS_LARGE, /* requests up to far more, as a buddy system does */
    HABITS,
};

/* Runs that trace in place of the job's own, and fills in a placement for each request. */
bool passes_probe(struct job job, const struct trace *trace, struct placement *placements);

/* The step is the most by which the heap grows without need. */
bool has_habit(const struct job *job, enum habit habit, uint64_t step);

#endif
