#include "recording.h"

#include "driver/support/support.h"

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
