#include "inspection.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "inspect/watch/history.h"
#include "model.h"

enum { COPIES = 3, PROBES = COPIES * LARGEST_PROBED, LARGEST_OVERHEAD = 64, LARGEST_UNIT = 64 };
enum { SMALL = 72, LARGE = 100000, ROOM_FOR_PROBES = 4 * LARGE };

static struct trace new_trace(uint32_t room)
{
    return (struct trace){new_array(room, sizeof(struct request)),
                          new_array(room, sizeof(uint32_t)), .block_count = 1};
}

static void add_malloc(struct trace *trace, uint64_t size)
{
    trace->requests[trace->request_count++] =
        (struct request){size, trace->block_count++, REQUEST_MALLOC};
}

/* A block reaches no further than the next, so the least distance for each size is its length. */
static void measure_lengths(uint64_t *lengths, const struct placement *placements)
{
    for (uint32_t i = 0; i < PROBES; i++) {
        uint64_t *length = &lengths[1 + i / COPIES];
        *length = *length ? *length : UINT16_MAX;
        for (uint32_t other = 0; other < PROBES; other++)
            if (placements[other].offset > placements[i].offset)
                *length = smaller(*length, placements[other].offset - placements[i].offset);
    }
}

static void explain_lengths(struct inspection *inspection, const uint64_t *lengths,
                            unsigned alignment)
{
    struct design *design = &inspection->design;
    design->unit = alignment;
    design->overhead = 8;
    design->smallest = 16;
    if (lengths[1] >= LARGEST_PROBED) /* it never splits, and that hides the rest */
        return;
    unsigned most = 0;
    struct design guess = {.smallest = (uint32_t)lengths[1]};
    for (guess.unit = alignment; guess.unit <= LARGEST_UNIT; guess.unit *= 2)
        for (guess.overhead = 0; guess.overhead <= LARGEST_OVERHEAD; guess.overhead++) {
            unsigned matches = 0;
            for (uint64_t size = 1; size <= LARGEST_PROBED; size++)
                matches += block_length(&guess, size) == lengths[size];
            *design = matches > most ? guess : *design;
            most = (unsigned)larger(most, matches);
        }
    for (uint32_t size = 1; size <= LARGEST_PROBED; size++) {
        uint64_t length = block_length(design, size);
        inspection->padding[size] = (uint16_t)(larger(lengths[size], length) - length);
        if (lengths[size] < length && lengths[size] == align_up(size, design->unit))
            design->slot_limit = size;
    }
    design->padding = inspection->padding;
}

static void measure_steps(struct inspection *inspection, const struct placement *placements)
{
    struct design *design = &inspection->design;
    uint64_t last_step = 0;
    design->start = SIZE_MAX;
    for (uint32_t i = 0; i < PROBES; i++) {
        uint64_t step = i > 0 ? placements[i].heap_size - placements[i - 1].heap_size : 0;
        design->start = smaller(design->start, placements[i].offset);
        if (step == 0)
            continue;
        design->step = design->step ? smaller(design->step, step) : step;
        inspection->usual_step = step == last_step ? step : inspection->usual_step;
        last_step = step;
    }
    uint64_t first = larger(placements->heap_size, design->start) - design->start;
    design->first_step = first - first % design->unit;
    design->step = design->step ? design->step - design->step % design->unit : design->first_step;
}

static bool measure_blocks(struct inspection *inspection, const struct job *job)
{
    struct trace trace = new_trace(PROBES);
    for (uint32_t i = 0; i < PROBES; i++)
        add_malloc(&trace, 1 + i / COPIES);
    struct placement placements[PROBES];
    bool has_passed = passes_probe(*job, &trace, placements);
    if (has_passed) {
        uint64_t lengths[LARGEST_PROBED + 1] = {0};
        measure_lengths(lengths, placements);
        explain_lengths(inspection, lengths, job->plan.allocator->alignment);
        measure_steps(inspection, placements);
    }
    trace_free(&trace);
    return has_passed;
}

static const struct statement *statement_of(const struct study *study, const struct event *event)
{
    return study->map.lines[charged_line(&study->map, event->site)].statement;
}

/* Tags are often written by a helper. The decision is in the function that malloc calls. */
static const struct statement *outer_statement(const struct code_map *map,
                                               const struct event *event)
{
    uint32_t site = event->site;
    while (caller_of(map, site) && caller_of(map, caller_of(map, site)))
        site = caller_of(map, site);
    return map->lines[charged_line(map, site)].statement;
}

/* Returns how often the step read the heap. The search is the line that did so most. */
static uint32_t count_reads(struct inspection *inspection, const struct study *study,
                            const struct history *history)
{
    uint32_t *reads = new_array(study->map.statement_count + 1, sizeof *reads);
    uint32_t total = 0;
    uint32_t most = CROWD / 2;
    for (uint32_t i = history->step.first_event; i < history->step.end_event; i++) {
        const struct event *event = &history->tape->events[i];
        const struct statement *statement = statement_of(study, event);
        if (event->kind != EVENT_LOAD || is_static(history, event->address))
            continue;
        total++;
        if (statement && ++reads[statement->index] > most) {
            most++;
            inspection->parts[PART_SEARCH] = statement;
        }
    }
    free(reads);
    return total;
}

static void find_parts(struct inspection *inspection, const struct study *study,
                       const struct history *history)
{
    const struct step *step = &history->step;
    uint64_t footer =
        step->result + block_length(&inspection->design, SMALL) - study->layout.footer;
    for (uint32_t i = step->first_event; step->request && i < step->end_event; i++) {
        const struct event *event = &history->tape->events[i];
        enum part part = PARTS;
        if (event->kind == EVENT_COPY && step->request->kind == REQUEST_REALLOC)
            part = PART_COPY;
        else if (event->kind != EVENT_STORE || is_static(history, event->address))
            continue;
        else if (step->request->kind == REQUEST_FREE && !inspection->parts[PART_FREE])
            part = PART_FREE;
        else if (step->at.step == 2 && event->address == step->result - study->layout.header)
            part = PART_PLACE;
        else if (step->at.step == 2 && event->address == footer)
            part = PART_FOOTER;
        if (part < PARTS)
            inspection->parts[part] = part == PART_PLACE ? outer_statement(&study->map, event)
                                                         : statement_of(study, event);
    }
}

/* The last call for memory that is not the initialization's. */
static const struct statement *find_growth(const struct code_map *map,
                                           const struct subject *subject)
{
    const struct statement *found = NULL;
    for (size_t i = 0; i < map->source_count && !found; i++)
        for (const struct statement *it = map->sources[i]->statements;
             it < map->sources[i]->statements + map->sources[i]->statement_count; it++)
            if (find_token(it->tokens, subject->facts.grows_by) &&
                !strstr(it->routine->name->text, "init") &&
                !strstr(it->routine->name->text, "realloc"))
                found = it;
    return found;
}

/* One large malloc comes among used blocks alone, and another after half of them are freed. */
static void watch_searches(struct inspection *inspection, struct study *study,
                           const struct check_plan *plan)
{
    enum { FIRST = 2 * CROWD + 1, SECOND = FIRST + CROWD + 1 };
    struct trace trace = new_trace(SECOND + 1);
    while (trace.request_count < FIRST)
        add_malloc(&trace, trace.request_count + 1 < FIRST ? SMALL : LARGE);
    for (uint32_t block = 4; trace.request_count + 1 < SECOND; block += 2)
        trace.requests[trace.request_count++] =
            (struct request){0, block < FIRST ? block : NULL_BLOCK + 1, REQUEST_FREE};
    add_malloc(&trace, 2 * LARGE);
    if (plan->allocator->realloc)
        trace.requests[trace.request_count++] = (struct request){LARGE, 3, REQUEST_REALLOC};
    struct tape_run *run = session_order(&study->session, &trace, trace.request_count,
                                         (struct moment){PASS_FIRST, trace.request_count});
    run->event_budget = MAX_EVENTS;
    trace_free(&trace);
    if (!study_play(study, USUAL_BRANCHES) || !has_passed(run))
        return;
    struct history history;
    history_open(&history, study->session.tape, run);
    while (history_advance(&history, NULL, NULL)) {
        if (history.step.at.step == FIRST)
            inspection->reads_among_used = count_reads(inspection, study, &history);
        else if (history.step.at.step == SECOND)
            inspection->reads_with_holes = count_reads(inspection, study, &history);
        else
            find_parts(inspection, study, &history);
    }
    history_close(&history);
    inspection->parts[PART_GROWTH] = find_growth(&study->map, subject_of(plan));
}

bool inspect(struct inspection *inspection, struct study *study, const struct job *job)
{
    /* The probes would run into its limits, and take them for its habits. */
    struct limits limits = subject_of(&job->plan)->traits.limits;
    *inspection = (struct inspection){
        .is_too_small = limits.blocks || (limits.largest && limits.largest < ROOM_FOR_PROBES),
        .lacks_realloc = !resizes_keep_data(job->plan.allocator)};
    if (inspection->is_too_small || !measure_blocks(inspection, job))
        return false;
    for (enum habit habit = HABIT_SPLITS; habit < HABITS; habit++)
        inspection->habits[habit] =
            has_habit(job, habit, larger(inspection->design.step, inspection->design.first_step));
    if (!study_learn_layout(study, &job->plan))
        return true;
    const struct layout *layout = &study->layout;
    if (layout->used_have_footers && layout->footer > layout->header)
        inspection->footer =
            (uint32_t)smaller(layout->footer - layout->header, inspection->design.overhead / 2);
    watch_searches(inspection, study, &job->plan);
    return true;
}
