/* Goes through a watched run, and finds the first fault of each kind. */
#ifndef DRIVER_SCAN_H
#define DRIVER_SCAN_H

#include "driver/watch/shape.h"
#include "fault.h"

struct scan {
    const struct tape_run *run;
    struct fault first[FAULT_KINDS]; /* of each kind */
    struct fault grave[FAULT_KINDS]; /* the first that matters */
    struct fault last_word;          /* what the failure itself shows; none if the run passed */
    uint32_t checked_through;        /* every step up to this one was looked at */
};

void scan_run(struct scan *scan, const struct tape *tape, const struct tape_run *run,
              const struct shape *shape);

/* The kinds that most passing runs have too, as a set of bits. They are the allocator's habits. */
uint32_t find_habits(const struct scan *scans, size_t count);

/* The fault that most likely began it all. NULL if the run passed and has none. */
const struct fault *choose_cause(const struct scan *scan, uint32_t habits);

#endif
