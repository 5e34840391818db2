/* Goes through a recording step by step. */
#ifndef INSPECT_PLAYBACK_H
#define INSPECT_PLAYBACK_H

#include "inspect/watch/walk.h"
#include "launch/report/placed_heap.h"
#include "recording.h"

/* It must stay where it is while it is open. */
struct playback {
    const struct recording *recording;
    bool is_watched; /* otherwise the history has only the step, the payloads and the heap's size */
    struct history history;
    struct tape_run stand_in;  /* for the run, if it is not watched */
    struct placed_heap placed; /* for the tape, then */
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

#endif
