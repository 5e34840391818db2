/* Goes through a watched run, and finds the first fault of each kind. */
#ifndef INSPECT_SCAN_H
#define INSPECT_SCAN_H

#include "fault.h"
#include "inspect/watch/flow.h"
#include "inspect/watch/probes.h"

/* The runs for one cause: a short trace that fails, the trace that it came from, and the probes. */
enum { SHRUNK, ORIGINAL, FIRST_PROBE, OWN_RUNS = FIRST_PROBE + PROBE_COUNT };

struct scan {
    const struct tape_run *run;
    struct path path;
    struct fault first[FAULT_KINDS]; /* of each kind */
    struct fault grave[FAULT_KINDS]; /* the first that matters */
    struct fault ending;             /* what the failure itself shows; none if the run passed */
    const struct fault *cause;       /* one of these, once it is chosen; or NULL */
    uint32_t checked_through;        /* every step up to this one was looked at */
    bool has_freed, free_has_stored;
    bool has_fitted, has_oversized; /* a large block was up to twice its payload, or more */
    bool has_missed_a_fit;          /* the heap grew, although a free block had ample room */
    bool has_copied_beyond;         /* from another live block, or onto itself */
    bool has_reused;                /* a block was handed out below the end of an earlier one */
};

void scan_run(struct scan *scan, const struct code_map *map, const struct tape_run *run,
              const struct layout *layout);
void scan_free(struct scan *scan);

/* Where the fault was done: the access or the return that failed, or else the later store. */
struct input origin_of(const struct scan *scan, const struct fault *fault);

/* Whether what that event loaded had a part in the fault. */
bool depends_on(const struct scan *scan, const struct fault *fault, uint32_t load);

#endif
