/* One run of one trace, as the page is to show it. */
#ifndef INSPECT_RECORDING_H
#define INSPECT_RECORDING_H

#include "inspect/watch/study.h"

struct recording {
    const struct trace *trace;
    struct moment focus; /* the failure or the peak; its pass is the one that is shown */
    uint32_t last;       /* step of the run */
    uint64_t heap_size;  /* at its largest */
    bool fails;          /* in a way that a watched run can show */

    const struct placement *placements; /* from the driver's own run */
    uint32_t placed;

    /* Set by watch_recording. */
    struct study *study;
    const struct tape_run *run; /* NULL if nothing was watched */
    uint32_t watched;           /* the last step on the tape */
    struct layout layout;
};

/*
 * Plays it in the study's driver, for at most so long. The layout may be another study's.
 * Returns NULL, or why that was of no use.
 */
const char *watch_recording(struct recording *recording, struct study *study,
                            const struct check_plan *plan, const struct layout *layout,
                            double seconds);

/* From then on it shows only payloads. */
void forget_layout(struct recording *recording);

/* How far before its payload a block begins. */
static inline size_t lead_of(const struct layout *layout)
{
    return layout->lead > layout->header ? layout->lead : layout->header;
}

#endif
