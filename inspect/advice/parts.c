#include "parts.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "inspect/watch/history.h"

/* A block for ALMOST_SMALL is too large for one of SMALL, but most lists by size hold both. */
enum { SMALL = 72, ALMOST_SMALL = 96, LARGE = ROOM_FOR_PROBES / 4 };

enum probe_step {
    STEP_USUAL = 3,
    STEP_TINY = 5,
    STEP_AMONG_USED = 2 * CROWD + 1, /* a large request; then every other block is freed */
    STEP_WITH_HOLES = STEP_AMONG_USED + CROWD + 1,
    STEP_ALMOST_FITS,
    STEP_RESIZE,
};

static struct request request_for(uint32_t step)
{
    uint32_t freed = 2 * (step - STEP_AMONG_USED) + 2;
    if (step > STEP_AMONG_USED && step < STEP_WITH_HOLES)
        return (struct request){0, freed < STEP_AMONG_USED ? freed : 1, REQUEST_FREE};
    if (step == STEP_RESIZE)
        return (struct request){LARGE, STEP_USUAL, REQUEST_REALLOC};
    uint64_t size = step == STEP_TINY          ? 1
                    : step == STEP_AMONG_USED  ? LARGE
                    : step == STEP_WITH_HOLES  ? 2 * LARGE
                    : step == STEP_ALMOST_FITS ? ALMOST_SMALL
                                               : SMALL;
    return (struct request){size, step, REQUEST_MALLOC};
}

struct finder {
    struct parts *parts;
    const struct code_map *map;
    const struct history *history;
    uint32_t most_reads;   /* by one line in one step */
    uint32_t usual_start;  /* the first event of STEP_USUAL */
    uint32_t sites[PARTS]; /* of those that wait for note_own_line */
};

static void note_part(const struct finder *finder, enum part part, uint32_t line)
{
    if (finder->map->lines[line].routine)
        finder->parts->lines[part] = finder->map->lines[line];
}

/* On the way to the site, the line in the function that the driver called, unless that only passes
 * the call on. */
static uint32_t outermost_line(const struct code_map *map, uint32_t site)
{
    uint32_t line = charged_line(map, site);
    for (; site != NO_SITE; site = caller_of(map, site)) {
        const struct routine *routine = map->lines[line_of(map, site)].routine;
        line = routine && !is_accessor(routine) ? line_of(map, site) : line;
    }
    return line;
}

static bool is_heap_event(const struct history *history, uint32_t index, enum event_kind kind)
{
    const struct event *event = &history->tape->events[index];
    return event->kind == kind && !is_static(history, event->address);
}

/* Returns how often the step read the heap. The search is the line that did so most. */
static uint32_t count_reads(struct finder *finder)
{
    const struct history *history = finder->history;
    uint32_t *reads = new_array(finder->map->line_count, sizeof *reads);
    uint32_t total = 0;
    for (uint32_t i = history->step.first_event; i < history->step.end_event; i++) {
        if (!is_heap_event(history, i, EVENT_LOAD))
            continue;
        uint32_t line = charged_line(finder->map, history->tape->events[i].site);
        total++;
        if (++reads[line] > finder->most_reads) {
            finder->most_reads++;
            note_part(finder, PART_SEARCH, line);
        }
    }
    free(reads);
    return total;
}

/* It is where a tiny request first goes another way, if that is before it looks at the heap. */
static void find_size(struct finder *finder)
{
    const struct history *history = finder->history;
    const struct event *usual = &history->tape->events[finder->usual_start];
    for (uint32_t i = history->step.first_event;
         i < history->step.end_event && !is_heap_event(history, i, EVENT_LOAD); i++, usual++) {
        if (history->tape->events[i].site != usual->site) {
            finder->sites[PART_SIZE] = history->tape->events[i].site;
            return;
        }
    }
}

static void find_tags(struct finder *finder, const struct layout *layout, uint64_t length)
{
    const struct step *step = &finder->history->step;
    for (uint32_t i = step->first_event; i < step->end_event; i++) {
        const struct event *event = &finder->history->tape->events[i];
        if (event->kind == EVENT_STORE && event->address == step->result - layout->header)
            finder->sites[PART_PLACE] = event->site;
        if (event->kind == EVENT_STORE && event->address == step->result + length - layout->footer)
            finder->sites[PART_FOOTER] = event->site;
    }
}

static bool runs_in_step(const struct finder *finder, const struct routine *routine)
{
    const struct history *history = finder->history;
    for (uint32_t i = history->step.first_event; i < history->step.end_event; i++)
        if (finder->map->lines[line_of(finder->map, history->tape->events[i].site)].routine ==
            routine)
            return true;
    return false;
}

/* The step is a free. A helper that it shares, as for writing tags, decides nothing for malloc. */
static void note_own_line(const struct finder *finder, enum part part)
{
    for (uint32_t site = finder->sites[part]; site != NO_SITE;
         site = caller_of(finder->map, site)) {
        const struct routine *routine = finder->map->lines[line_of(finder->map, site)].routine;
        if (routine && (part == PART_SIZE || !is_accessor(routine)) &&
            !runs_in_step(finder, routine)) {
            note_part(finder, part, line_of(finder->map, site));
            return;
        }
        if (part == PART_SIZE)
            return;
    }
}

/* Takes the line of the step's first event of that kind, in the function that the driver called. */
static void find_first(const struct finder *finder, enum part part, enum event_kind kind)
{
    const struct step *step = &finder->history->step;
    const struct event *events = finder->history->tape->events;
    for (uint32_t i = step->end_event; i-- > step->first_event;)
        if (events[i].kind == kind)
            note_part(finder, part, outermost_line(finder->map, events[i].site));
}

static void look_at_step(struct finder *finder, const struct layout *layout,
                         const struct design *design)
{
    uint32_t step = finder->history->step.at.step;
    if (step == 0) {
        find_first(finder, PART_INIT, EVENT_ENTER);
    } else if (step == STEP_USUAL) {
        finder->usual_start = finder->history->step.first_event;
        find_first(finder, PART_MALLOC, EVENT_ENTER);
        find_tags(finder, layout, block_length(design, SMALL));
    } else if (step == STEP_TINY) {
        find_size(finder);
    } else if (step == STEP_AMONG_USED) {
        finder->parts->reads_among_used = count_reads(finder);
        find_first(finder, PART_GROWTH, EVENT_GROW);
    } else if (step == STEP_AMONG_USED + 1) {
        find_first(finder, PART_FREE, EVENT_ENTER);
        for (enum part part = PART_SIZE; part < PARTS; part++)
            note_own_line(finder, part);
    } else if (step == STEP_WITH_HOLES) {
        finder->parts->reads_with_holes = count_reads(finder);
    } else if (step == STEP_ALMOST_FITS) {
        count_reads(finder);
    } else if (step == STEP_RESIZE) {
        find_first(finder, PART_REALLOC, EVENT_ENTER);
        find_first(finder, PART_REALLOC, EVENT_COPY);
    }
}

void find_parts(struct parts *parts, struct study *study, const struct check_plan *plan,
                const struct design *design)
{
    struct request requests[STEP_RESIZE];
    uint32_t count = plan->allocator->realloc ? STEP_RESIZE : STEP_RESIZE - 1;
    for (uint32_t step = 1; step <= count; step++)
        requests[step - 1] = request_for(step);
    struct trace trace = {requests, NULL, count, .block_count = STEP_RESIZE};
    struct tape_run *run =
        session_order(&study->session, &trace, count, (struct moment){PASS_FIRST, count});
    run->event_budget = MAX_EVENTS;
    if (!study_play(study, USUAL_BRANCHES) || !has_passed(run))
        return;
    struct history history;
    struct finder finder = {parts, &study->map, &history, .most_reads = CROWD / 2};
    history_open(&history, study->session.tape, run);
    while (history_advance(&history, NULL, NULL))
        look_at_step(&finder, &study->layout, design);
    history_close(&history);
    /* These are all reached from malloc. */
    for (enum part part = PART_SIZE; part < PARTS; part++)
        if (!parts->lines[part].routine)
            parts->lines[part] = parts->lines[PART_MALLOC];
}
