/* Goes through a watched run, and finds the first fault of each kind. */
#ifndef DRIVER_SCAN_H
#define DRIVER_SCAN_H

#include "driver/watch/layout.h"
#include "fault.h"

struct scan {
    const struct tape_run *run;
    struct fault first[FAULT_KINDS]; /* of each kind */
    struct fault grave[FAULT_KINDS]; /* the first that matters */
    struct fault last_word;          /* what the failure itself shows; none if the run passed */
    uint32_t checked_through;        /* every step up to this one was looked at */
};

void scan_run(struct scan *scan, const struct tape *tape, const struct tape_run *run,
              const struct layout *layout);

struct testimony {
    const struct scan *scan;
    const struct fault *cause; /* or NULL */
    bool is_unrelated;         /* only the steps before its cause count */
};

/* What the runs of one allocator have in common. */
struct consensus {
    uint32_t habits;       /* a bit for each kind that most passing runs have too */
    enum fault_kind usual; /* the kind of heap fault that many failing runs begin with, if any */
};

struct consensus find_consensus(const struct scan *scans, size_t count);

/* The fault that most likely began it all. NULL if the run passed and has none. */
const struct fault *choose_cause(const struct scan *scan, struct consensus consensus);

#endif
