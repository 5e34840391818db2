/* Of all that was wrong in a run, the fault that began it. */
#ifndef INSPECT_CAUSE_H
#define INSPECT_CAUSE_H

#include "scan.h"

/* What the runs of one allocator have in common. */
struct tendencies {
    uint64_t kinds; /* a bit for each kind of fault that most passing runs have too */
    bool never_reuses, free_stores;
    bool oversizes;        /* every large block is over twice the size that was asked for */
    bool loses_nearly_all; /* of its memory, in some run */
};

struct tendencies find_tendencies(const struct scan *scans, size_t count);

/* Sets the scan's cause, which stays NULL if the run passed and has no fault. */
void choose_cause(struct scan *scan, struct tendencies tendencies);

#endif
