/* One run of one trace, as the page is to show it, and a way to go through it step by step. */
#ifndef DRIVER_RECORDING_H
#define DRIVER_RECORDING_H

#include "driver/watch/study.h"
#include "driver/watch/walk.h"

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

/* It must stay where it is while it is open. */
struct playback {
    const struct recording *recording;
    bool is_watched; /* otherwise the history has only the step, the payloads and the heap's size */
    struct history history;
    struct tape_run stand_in; /* for the run, if it is not watched */
    struct walk walk;
    uint32_t *step_starts; /* the first event of each step so far */
    uint32_t steps_done;   /* mm_init included */
    size_t heap_size;      /* as far as it is in use */
    uint64_t live;         /* bytes of payload */
};

void playback_open(struct playback *playback, const struct recording *recording, bool is_watched);
void playback_close(struct playback *playback);

/* Goes forward to the end of that step, which the tape or the placements must have. */
void playback_seek(struct playback *playback, uint32_t step);

/* The blocks as they are now. */
const struct walk *playback_walk(struct playback *playback);

/* The step that an event was in, or -1 if that was in an earlier pass. */
int64_t step_of_event(const struct playback *playback, uint32_t event);

/* How far before its payload a block begins. */
static inline size_t lead_of(const struct layout *layout)
{
    return layout->lead > layout->header ? layout->lead : layout->header;
}

#endif
