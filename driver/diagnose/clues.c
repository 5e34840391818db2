#include "clues.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "text_clues.h"

enum { LATE_LINES = 10, FUTILE_REACH = 60 };

/* The run to explain counts as much as all the others that went wrong in the same way. */
static const double OWN_SHARE = 0.5;
static const double OTHER_KIND_WEIGHT = 0.5;

struct gatherer {
    const struct code_map *map;
    const struct event *events;
    struct clues *run; /* by line, for the run at hand */
    uint32_t *stamps;  /* by line: the last step that it ran in */
    uint32_t stamp;
    double *passed, *failed;
    const struct tape_run *played; /* the run at hand */
};

/* Adds weight to the lines of a site, its callers and what must follow them, once for each stamp.
 */
static void stamp_lines(struct gatherer *gatherer, uint32_t site, double *counts, double weight)
{
    const struct code_map *map = gatherer->map;
    for (; site; site = caller_of(map, site)) {
        uint32_t line = line_of(map, site);
        for (; line && gatherer->stamps[line] != gatherer->stamp;
             line = map->lines[line].follower) {
            gatherer->stamps[line] = gatherer->stamp;
            counts[line] += weight;
        }
    }
}

static void count_lines(struct gatherer *gatherer, uint32_t first, uint32_t end, double *counts,
                        double weight)
{
    gatherer->stamp++;
    for (uint32_t i = first; i < end; i++)
        stamp_lines(gatherer, gatherer->events[i].site, counts, weight);
}

static void count_passes(struct gatherer *gatherer, const struct testimony *run, double *counts)
{
    enum { MOST_EVENTS = 200000 };
    uint32_t first = run->scan->run->first_event;
    uint32_t end = run->cause ? run->cause->step.first_event : run->scan->run->end_event;
    end = (uint32_t)smaller(end, (uint64_t)first + MOST_EVENTS);
    for (uint32_t i = first; i < end; i++) {
        if (gatherer->events[i].kind == EVENT_END) {
            count_lines(gatherer, first, i, counts, 1);
            first = i;
        }
    }
}

static void mark_site(struct gatherer *gatherer, uint32_t site, enum clue clue)
{
    for (unsigned depth = 0; site; site = caller_of(gatherer->map, site), depth++)
        gatherer->run[line_of(gatherer->map, site)].of[clue + smaller(depth, 2)] = 1;
}

static void mark(struct gatherer *gatherer, uint32_t event, enum clue clue)
{
    if (event != NO_EVENT)
        mark_site(gatherer, gatherer->events[event].site, clue);
}

uint32_t stopping_site(const struct tape *tape, const struct step *step)
{
    return step->returned ? NO_SITE : tape->events[step->end_event - 1].site;
}

/* The store that overwrites this one before anything reads it, or NO_EVENT. */
static uint32_t overwriter(const struct gatherer *gatherer, uint32_t store, uint32_t end)
{
    for (uint32_t i = store + 1; i < end && i < store + FUTILE_REACH; i++) {
        const struct event *event = &gatherer->events[i];
        if (event->address == gatherer->events[store].address && event->kind != EVENT_BRANCH)
            return event->kind == EVENT_STORE ? i : NO_EVENT;
    }
    return NO_EVENT;
}

static void mark_step(struct gatherer *gatherer, const struct fault *cause)
{
    const struct code_map *map = gatherer->map;
    unsigned late = 0;
    for (uint32_t i = cause->step.end_event; i-- > cause->step.first_event;) {
        const struct event *event = &gatherer->events[i];
        struct clues *clues = &gatherer->run[line_of(map, event->site)];
        if (bytes_written(event) > 0)
            mark(gatherer, i, CLUE_STORES);
        if (event->kind == EVENT_STORE &&
            event->address - gatherer->played->image_start < gatherer->played->image_size)
            mark(gatherer, i, CLUE_ROOTS);
        if (event->kind == EVENT_STORE &&
            overwriter(gatherer, i, cause->step.end_event) != NO_EVENT) {
            mark(gatherer, i, CLUE_FUTILE);
            mark(gatherer, overwriter(gatherer, i, cause->step.end_event), CLUE_FUTILE);
        }
        if (i <= cause->event && late < LATE_LINES && clues->of[CLUE_RAN_LATE] == 0)
            clues->of[CLUE_RAN_LATE] = 1 - (double)late++ / LATE_LINES;
    }
}

static bool is_blamed(const struct clues *clues)
{
    const double *of = clues->of;
    return of[CLUE_WROTE] + of[CLUE_WROTE_1] + of[CLUE_PARTNER] + of[CLUE_PARTNER_1] +
               of[CLUE_STOPPED] + of[CLUE_STOPPED_1] >
           0;
}

static void spread_blame(struct gatherer *gatherer, const struct fault *cause)
{
    const struct code_map *map = gatherer->map;
    for (uint32_t blamed = NO_LINE + 1; blamed < map->line_count; blamed++)
        for (uint32_t line = NO_LINE + 1;
             is_blamed(&gatherer->run[blamed]) && line < map->line_count; line++)
            if (strcmp(map->lines[line].function, map->lines[blamed].function) == 0)
                gatherer->run[line].of[CLUE_BESIDE] = 1;
    for (uint32_t i = cause->step.first_event; i < cause->step.end_event; i++) {
        uint32_t site = gatherer->events[i].site;
        if (!site || !is_blamed(&gatherer->run[line_of(map, caller_of(map, site))]))
            continue;
        for (uint32_t line = line_of(map, site); line; line = map->lines[line].follower)
            gatherer->run[line].of[CLUE_SERVES] = 1 - gatherer->run[line].of[CLUE_STORES];
    }
}

static void mark_cause(struct gatherer *gatherer, const struct fault *cause)
{
    memset(gatherer->run, 0, gatherer->map->line_count * sizeof *gatherer->run);
    bool is_recent = cause->held.writer >= cause->step.first_event;
    mark(gatherer, cause->held.writer, is_recent ? CLUE_WROTE : CLUE_WROTE_EARLIER);
    mark(gatherer, cause->partner, CLUE_PARTNER);
    if (cause->held.state != WORD_STORED || !is_recent)
        mark(gatherer, cause->sibling, CLUE_SIBLING);
    mark(gatherer, cause->junk_reader, CLUE_JUNK);
    mark(gatherer, cause->reader, CLUE_READ);
    if (!is_heap_fault(cause->kind) || cause->growth >= cause->step.first_event)
        mark(gatherer, cause->growth, CLUE_GREW);
    for (int i = 0; i < FEEDERS && !is_heap_fault(cause->kind); i++)
        mark(gatherer, cause->feeders[i], CLUE_FED);
    for (int i = 0; i < ODD_STORES; i++)
        mark(gatherer, cause->strays[i], CLUE_STRAY);
    mark_site(gatherer, stopping_site(gatherer->map->tape, &cause->step), CLUE_STOPPED);
    mark_step(gatherer, cause);
    gatherer->run[NO_LINE] = (struct clues){0};
    spread_blame(gatherer, cause);
}

static void mark_other_fault(struct gatherer *gatherer, const struct fault *fault,
                             const struct fault *cause)
{
    if (!fault->kind || fault == cause)
        return;
    mark(gatherer, fault->held.writer, CLUE_ALSO);
    mark(gatherer, fault->partner, CLUE_ALSO);
    if (fault->held.state != WORD_STORED)
        mark(gatherer, fault->sibling, CLUE_ALSO);
}

static void add_run(struct gatherer *gatherer, struct clues *sum, const struct testimony *run,
                    double weight)
{
    gatherer->played = run->scan->run;
    mark_cause(gatherer, run->cause);
    for (int kind = 0; kind < FAULT_KINDS; kind++)
        mark_other_fault(gatherer, &run->scan->grave[kind], run->cause);
    mark_other_fault(gatherer, &run->scan->last_word, run->cause);
    for (uint32_t line = 0; line < gatherer->map->line_count; line++)
        for (int clue = 0; clue < CLUES; clue++)
            sum[line].of[clue] += weight * gatherer->run[line].of[clue];
}

/* The function that the driver called in the step that starts at this event. */
static const char *entry_function(const struct gatherer *gatherer, uint32_t event, uint32_t end)
{
    while (event < end && !line_of(gatherer->map, gatherer->events[event].site))
        event++;
    return event < end
               ? gatherer->map->lines[line_of(gatherer->map, gatherer->events[event].site)].function
               : "";
}

static void add_own_run(struct gatherer *gatherer, struct clues *sum, const struct testimony *run)
{
    const struct code_map *map = gatherer->map;
    const struct step *step = &run->cause->step;
    double *now = new_array(map->line_count, sizeof *now);
    double *before = new_array(map->line_count, sizeof *before);
    count_lines(gatherer, step->first_event, step->end_event, now, 1);
    count_passes(gatherer, run, before);
    double *at_end = new_array(map->line_count, sizeof *at_end);
    count_lines(gatherer, run->scan->last_word.step.first_event,
                run->scan->last_word.step.end_event, at_end, 1);
    const char *init =
        entry_function(gatherer, run->scan->run->first_event, run->scan->run->end_event);
    const char *entry = entry_function(gatherer, step->first_event, step->end_event);
    for (uint32_t line = NO_LINE + 1; line < map->line_count; line++) {
        double *of = sum[line].of;
        of[CLUE_RAN] = now[line];
        of[CLUE_RAN_FIRST] = now[line] > 0 && before[line] == 0;
        of[CLUE_IN_INIT] = strcmp(map->lines[line].function, init) == 0;
        of[CLUE_IN_ENTRY] = strcmp(map->lines[line].function, entry) == 0;
        of[CLUE_RAN_AT_END] = at_end[line];
    }
    free(at_end);
    free(now);
    free(before);
}

/* A mistake that is run for the first time tends to bring the failure soon after. */
static void add_freshness(struct gatherer *gatherer, struct clues *sum,
                          const struct testimony *runs, size_t count)
{
    size_t lines = gatherer->map->line_count;
    double *steps_seen = new_array(lines, sizeof *steps_seen);
    double failing = 0;
    for (const struct testimony *run = runs; run < runs + count; run++) {
        const struct tape_run *played = run->scan->run;
        if (!run->scan->last_word.kind || run->is_unrelated)
            continue;
        failing++;
        memset(steps_seen, 0, lines * sizeof *steps_seen);
        gatherer->stamp++;
        double steps = 1;
        for (uint32_t i = played->first_event; i < played->end_event; i++) {
            steps += gatherer->events[i].kind == EVENT_BEGIN;
            stamp_lines(gatherer, gatherer->events[i].site, steps_seen, steps);
        }
        for (size_t line = 0; line < lines; line++) {
            sum[line].of[CLUE_ALWAYS_BEFORE] += steps_seen[line] > 0;
            sum[line].of[CLUE_FRESH] +=
                steps_seen[line] > 0 ? 1 / sqrt(1 + steps - steps_seen[line]) : 0;
        }
    }
    for (size_t line = 0; line < lines; line++) {
        sum[line].of[CLUE_FRESH] /= failing > 0 ? failing : 1;
        sum[line].of[CLUE_ALWAYS_BEFORE] =
            log((sum[line].of[CLUE_ALWAYS_BEFORE] + 0.1) / (failing + 0.1));
    }
    free(steps_seen);
}

struct clues *gather_clues(const struct code_map *map, const struct testimony *runs, size_t count)
{
    size_t lines = map->line_count;
    struct clues *sum = new_array(lines, sizeof *sum);
    struct gatherer gatherer = {map,
                                map->tape->events,
                                new_array(lines, sizeof *sum),
                                new_array(lines, sizeof(uint32_t)),
                                0,
                                new_array(lines, sizeof(double)),
                                new_array(lines, sizeof(double)),
                                NULL};
    double alike = 0;
    for (size_t i = 1; i < count; i++)
        alike += runs[i].cause && runs[i].cause->kind == runs->cause->kind;
    double failures = 0;
    for (size_t i = 0; i < count; i++) {
        const struct fault *cause = runs[i].cause;
        count_passes(&gatherer, &runs[i], gatherer.passed);
        if (!cause || runs[i].is_unrelated)
            continue;
        double weight = cause->kind == runs->cause->kind ? 1 : OTHER_KIND_WEIGHT;
        count_lines(&gatherer, cause->step.first_event, cause->step.end_event, gatherer.failed,
                    weight);
        failures += weight;
        if (i == 0)
            add_run(&gatherer, sum, &runs[i], alike > 0 ? OWN_SHARE : 1);
        else if (cause->kind == runs->cause->kind)
            add_run(&gatherer, sum, &runs[i], (1 - OWN_SHARE) / alike);
    }
    add_own_run(&gatherer, sum, runs);
    add_freshness(&gatherer, sum, runs, count);
    for (size_t line = 0; line < lines; line++) {
        double failed = gatherer.failed[line] + 0.1;
        sum[line].of[CLUE_COMMON] = log(failed / (failures + 0.1));
        sum[line].of[CLUE_TELLING] = log(failed / (failed + gatherer.passed[line] + 1));
    }
    add_text_clues(sum, map);
    free(gatherer.run);
    free(gatherer.stamps);
    free(gatherer.passed);
    free(gatherer.failed);
    return sum;
}
