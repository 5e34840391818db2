#include "recording.h"

#include <stdlib.h>

#include "driver/support/support.h"

static const struct layout NO_LAYOUT;

/* A history needs up to twice as much memory as the heap that it follows. */
static const uint64_t LARGEST_WATCHED_HEAP = 1 << 29;

/* Each build has its statics in other places. */
static void adopt_layout(struct layout *layout, const struct layout *known,
                         const struct code_map *map)
{
    *layout = *known;
    layout->root_count = 0;
    for (const struct root *root = known->roots; root < known->roots + known->root_count; root++) {
        struct root adopted = *root;
        unsigned matches = root->variable == NULL;
        for (size_t i = 0; root->variable && i < map->variable_count; i++) {
            const struct variable *variable = &map->variables[i];
            if (!same_text(variable->name, root->variable->name) ||
                variable->size != root->variable->size)
                continue;
            adopted.variable = variable;
            matches++;
            if (variable == root->variable) {
                matches = 1;
                break;
            }
        }
        if (matches == 1)
            layout->roots[layout->root_count++] = adopted;
    }
}

/* A step that did not return counts only if the allocator is the reason. */
static bool find_last_step(const struct tape *tape, const struct tape_run *run, uint32_t *last)
{
    bool was_found = false;
    const struct event *begin = NULL;
    for (const struct event *event = tape->events + run->first_event;
         event < tape->events + run->end_event; event++) {
        if (event->kind == EVENT_BEGIN)
            begin = event->size == run->focus.pass ? event : NULL;
        if (begin && (event->kind == EVENT_END || !run->was_cut_short)) {
            *last = (uint32_t)begin->value;
            was_found = true;
        }
    }
    /* The requests at the end may be ones that do not call the allocator. */
    const struct failure *failure = &run->record.failure;
    if (has_passed(run))
        *last = run->request_count;
    else if (!run->was_cut_short && failure->at.pass == run->focus.pass)
        *last = (uint32_t)larger(*last, failure->at.step);
    return was_found;
}

/* A file with undefined behaviour may do something else when it is compiled in another way. */
static bool follows_own_run(const struct recording *recording, const struct tape *tape,
                            const struct tape_run *run)
{
    uint32_t step = 0;
    for (const struct event *event = tape->events + run->first_event;
         event < tape->events + run->end_event; event++) {
        if (event->kind == EVENT_BEGIN)
            step = event->size == PASS_FIRST ? (uint32_t)event->value : 0;
        if (event->kind != EVENT_END || step == 0 || step > recording->placed)
            continue;
        const struct request *request = &recording->trace->requests[step - 1];
        if (allocates(request) && request->size > 0 &&
            event->address - run->heap_start != recording->placements[step - 1].offset)
            return false;
    }
    return run->was_cut_short || !recording->placements ||
           (recording->watched >= recording->last &&
            (recording->fails || run->record.failure.kind == FAILURE_NONE));
}

static const struct tape_run *play(const struct recording *recording, struct study *study,
                                   const struct check_plan *plan, double seconds)
{
    study_rewind(study);
    struct moment end = {recording->focus.pass, recording->last};
    uint32_t count = end.pass == PASS_FIRST ? end.step : recording->trace->request_count;
    struct tape_run *run =
        session_order(&study->session, recording->trace,
                      (uint32_t)smaller(larger(count, 1), MAX_TAPE_REQUESTS), end);
    run->detail = study->skims ? DETAIL_SKIM : recording->fails ? DETAIL_ALL : DETAIL_STORES;
    run->event_budget = run->detail == DETAIL_ALL ? MAX_EVENTS / 4 : MAX_EVENTS;
    run->seconds = seconds;
    run->level = recording->fails ? plan->level : CHECK_ADDRESSES;
    if (!study_play(study, UINT64_MAX))
        return NULL;
    run->was_cut_short |= count > MAX_TAPE_REQUESTS;
    return run;
}

const char *watch_recording(struct recording *recording, struct study *study,
                            const struct check_plan *plan, const struct layout *layout,
                            double seconds)
{
    if (recording->heap_size > LARGEST_WATCHED_HEAP)
        return "the heap is too large to follow word by word";
    const struct tape_run *run =
        study_open(study, plan) ? play(recording, study, plan, seconds) : NULL;
    if (!run)
        return study->obstacle;
    if (!find_last_step(study->session.tape, run, &recording->watched))
        return "the watched copy did not get that far";
    if (!follows_own_run(recording, study->session.tape, run))
        return "the watched copy, which is compiled in another way, behaves differently";
    recording->study = study;
    recording->run = run;
    recording->watched = (uint32_t)smaller(recording->watched, recording->last);
    if (recording->fails && !run->was_cut_short && recording->watched >= recording->focus.step)
        recording->last = recording->watched;
    adopt_layout(&recording->layout, layout, &study->map);
    return NULL;
}

void forget_layout(struct recording *recording)
{
    recording->layout = (struct layout){.memory = recording->layout.memory};
}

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
        history->payloads = new_array(recording->trace->block_count, sizeof *history->payloads);
    }
}

void playback_close(struct playback *playback)
{
    if (playback->is_watched)
        history_close(&playback->history);
    else
        free(playback->history.payloads);
    walk_free(&playback->walk);
    free(playback->step_starts);
}

static void place_step(struct history *history, const struct recording *recording, uint32_t number)
{
    history->step = (struct step){{PASS_FIRST, number}, .returned = true};
    if (number == 0)
        return;
    const struct request *request = &recording->trace->requests[number - 1];
    struct placement place = recording->placements[number - 1];
    history->step.request = request;
    history->step.old = history->payloads[request->block];
    history->heap_size = place.heap_size;
    if (request->kind != REQUEST_TOUCH)
        history->payloads[request->block] =
            (struct span){place.offset, place.offset + (size_t)request->size};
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
        place_step(history, recording, playback->steps_done++);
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
    bool is_segment = playback->is_watched && recording->layout.memory == MEMORY_SEGMENT;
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
