#include "playback.h"

#include <stdlib.h>

#include "driver/support/support.h"

static const struct layout NO_LAYOUT;

void playback_open(struct playback *playback, const struct recording *recording, bool is_watched)
{
    *playback = (struct playback){recording, is_watched,
                                  .stand_in.block_count = recording->trace->block_count};
    struct history *history = &playback->history;
    if (is_watched) {
        history_open(history, recording->study->session.tape, recording->run);
        playback->step_starts = new_array((size_t)recording->watched + 1, sizeof(uint32_t));
    } else {
        history->run = &playback->stand_in;
        playback->placed = placed_heap_open(recording->trace, recording->placements);
        history->payloads = playback->placed.payloads;
    }
}

void playback_close(struct playback *playback)
{
    if (playback->is_watched)
        history_close(&playback->history);
    else
        placed_heap_close(&playback->placed);
    walk_free(&playback->walk);
    free(playback->step_starts);
}

static void place_step(struct history *history, struct placed_heap *heap, uint32_t number)
{
    history->step = (struct step){{PASS_FIRST, number}, .returned = true};
    if (number == 0 || !placed_heap_advance(heap))
        return;
    history->step.request = heap->request;
    history->step.old = heap->before;
    history->heap_size = heap->heap_size;
}

/* The tape has no step for a request that does not call the allocator, as when a block is used. */
static void play_step(struct history *history, const struct recording *recording, uint32_t number)
{
    struct step *step = &history->step;
    const struct event *next = &history->tape->events[step->end_event];
    const struct event *end = &history->tape->events[history->run->end_event];
    while (next < end && next->kind != EVENT_BEGIN)
        next++;
    if (number == 0 || (next < end && next->value == number)) {
        while (history_advance(history, NULL, NULL) && step->at.pass != recording->focus.pass)
            ;
        return;
    }
    const struct request *request = &recording->trace->requests[number - 1];
    *step = (struct step){{step->at.pass, number}, request,
                          step->end_event - 1,     step->end_event,
                          .returned = true,        .old = history->payloads[request->block]};
}

static void take_step(struct playback *playback)
{
    struct history *history = &playback->history;
    const struct recording *recording = playback->recording;
    const struct step *step = &history->step;
    if (!playback->is_watched) {
        place_step(history, &playback->placed, playback->steps_done++);
    } else {
        play_step(history, recording, playback->steps_done);
        playback->step_starts[playback->steps_done++] = step->first_event;
    }
    struct span payload = {0, 0};
    if (step->request)
        payload = history->payloads[step->request->block];
    playback->live -= step->old.end - step->old.start;
    playback->live += payload.end - payload.start;
    /* A segment is all there from the start, and is charged as far as payloads reach. */
    bool is_segment = playback->is_watched && is_charged_by_reach(recording->layout.memory);
    playback->heap_size =
        is_segment ? (size_t)larger(playback->heap_size, payload.end) : history->heap_size;
}

void playback_seek(struct playback *playback, uint32_t step)
{
    while (playback->steps_done <= step)
        take_step(playback);
}

const struct walk *playback_walk(struct playback *playback)
{
    walk_heap(&playback->walk, &playback->history,
              playback->is_watched ? &playback->recording->layout : &NO_LAYOUT);
    return &playback->walk;
}

int64_t step_of_event(const struct playback *playback, uint32_t event)
{
    uint32_t low = 0;
    for (uint32_t high = playback->steps_done; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        if (playback->step_starts[middle] <= event)
            low = middle + 1;
        else
            high = middle;
    }
    return (int64_t)low - 1;
}
