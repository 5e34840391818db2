#include "clues.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"

static void mark(struct clues *clues, const struct visit *visit, enum deed deed, uint64_t number)
{
    if (!visit)
        return;
    struct clues *own = &clues[past_accessors(visit)->statement->index];
    own->of[deed] = 1;
    if (!own->suspect.statement || CLUE_WEIGHTS[own->suspect.deed] < CLUE_WEIGHTS[deed])
        own->suspect = (struct suspect){own->statement, deed, .number = number};
}

static void mark_cause(struct clues *clues, const struct scan *scan)
{
    const struct fault *cause = scan->cause;
    const struct visit *writer = visit_of(&scan->path, cause->held.writer);
    if (!is_heap_fault(cause->kind))
        mark(clues, origin_of(scan, cause).visit, DEED_FAILED, 0);
    if (writer && cause->held.writer != cause->event && cause->held.state == WORD_STORED)
        mark(clues, writer,
             cause->held.writer > cause->step.first_event ? DEED_WROTE : DEED_WROTE_EARLIER,
             writer->step);
    mark(clues, visit_of(&scan->path, cause->partner), DEED_WROTE_PARTNER, 0);
    struct chain chain = chain_of(scan, cause);
    for (size_t i = 0; i < chain.count; i++)
        mark(clues, chain.loads[i].store, DEED_STORED, i);
}

/* How often each statement ran in steps that went well, and in steps that went wrong. */
struct counts {
    float good, bad, freshness;
    uint32_t first_step, last_step; /* in the run at hand, from 1 */
};

struct counter {
    struct counts *counts;
    uint32_t step;
    bool is_bad;
};

static void count_statement(void *context, const struct statement *statement)
{
    const struct counter *counter = context;
    struct counts *counts = &counter->counts[statement->index];
    if (counts->last_step != counter->step)
        *(counter->is_bad ? &counts->bad : &counts->good) += 1;
    counts->last_step = counter->step;
    counts->first_step = counts->first_step ? counts->first_step : counter->step;
}

static void count_run(struct counts *counts, const struct scan *scan)
{
    const struct path *path = &scan->path;
    const struct step *bad = scan->cause ? &scan->cause->step : NULL;
    for (size_t i = 0; i < path->map->statement_count; i++)
        counts[i].first_step = counts[i].last_step = 0;
    for (const struct visit *visit = path->visits; visit < path->visits + path->count; visit++) {
        if (bad && visit->first_event >= bad->end_event)
            break;
        struct counter counter = {counts, visit->step + 1,
                                  bad && visit->first_event >= bad->first_event};
        if (counts[visit->statement->index].last_step != counter.step)
            visit_macros(path->map, visit->statement->line, count_statement, &counter);
        count_statement(&counter, visit->statement);
    }
    for (size_t i = 0; bad && i < path->map->statement_count; i++)
        if (counts[i].first_step > 0 && counts[i].first_step <= bad->at.step + 1)
            counts[i].freshness += 1 / sqrtf((float)(bad->at.step + 2 - counts[i].first_step));
}

static void add_counts(struct clues *clues, const struct scan *scans, size_t count)
{
    size_t statements = scans->path.map->statement_count;
    struct counts *counts = new_array(statements, sizeof *counts);
    float failures = 0;
    for (const struct scan *scan = scans + count; scan-- > scans;) {
        count_run(counts, scan);
        failures += scan->cause != NULL;
    }
    for (size_t i = 0; i < statements; i++) {
        const struct counts *own = &counts[i];
        clues[i].has_run = own->first_step > 0;
        bool has_just_run = own->last_step == scans->cause->step.at.step + 1;
        clues[i].of[CLUE_IS_MACRO] = is_macro(clues[i].statement->routine);
        clues[i].of[CLUE_FRESH] = own->freshness / failures;
        clues[i].record =
            (struct suspect){clues[i].statement, DEED_TELLS, (uint64_t)(own->bad + own->good),
                             (uint64_t)own->bad, .text = NULL};
        if (!clues[i].suspect.statement && has_just_run && own->bad > 2 &&
            2 * own->bad > own->good && scans->cause->step.at.step > 1)
            clues[i].suspect = clues[i].record;
    }
    free(counts);
}

struct clues *gather_clues(const struct scan *scans, size_t count)
{
    const struct path *path = &scans->path;
    const struct code_map *map = path->map;
    struct clues *clues = new_array(map->statement_count + 1, sizeof *clues);
    for (size_t i = 0; i < map->source_count; i++)
        for (size_t j = 0; j < map->sources[i]->statement_count; j++)
            clues[map->sources[i]->statements[j].index].statement = &map->sources[i]->statements[j];
    mark_cause(clues, scans);
    add_counts(clues, scans, count);
    return clues;
}
