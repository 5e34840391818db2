#include "clues.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"

enum { SLICE_FOR_CLUES = 40, MOST_ALIKE = 10, LATEST_EVENTS = 300, FARTHEST_BACK = 20000 };

/* The run to explain counts as much as all the others that went wrong in the same way. */
static const float OWN_SHARE = 0.5F;
static const float FADING = 0.7F; /* with each step that lies between a statement and a deed */

/* Takes the clues of one run. */
struct marker {
    const struct scan *scan;
    struct clues *clues;
    struct suspect suspect; /* that is being spread */
};

static void mark(struct marker *marker, const struct statement *statement, enum relation link,
                 float strength)
{
    struct clues *clues = &marker->clues[statement->index];
    int clue = link == LINK_NONE ? (int)marker->suspect.deed : CLUE_FEEDS;
    float weight = CLUE_WEIGHTS[marker->suspect.deed] * (link ? strength / 8 : 1);
    if (link && statement == marker->suspect.doer)
        return;
    if (link != LINK_DEFINES)
        clues->of[clue] = fmaxf(clues->of[clue], strength);
    enum deed deed = marker->suspect.deed;
    /* What only leads to a deed that is beside the point is not worth telling. */
    if (link &&
        (deed == DEED_WROTE_BESIDE || deed == DEED_WROTE_OTHER_BAD_WORD || deed == DEED_READ_OTHER))
        return;
    if (clues->suspect.statement && clues->weight_of_fact >= weight)
        return;
    clues->weight_of_fact = weight;
    clues->suspect = marker->suspect;
    clues->suspect.statement = statement;
    clues->suspect.link = link;
}

static void mark_macro(void *context, const struct statement *macro, unsigned depth)
{
    mark(context, macro, LINK_DEFINES, powf(FADING, (float)depth));
}

static void mark_deed(struct marker *marker, struct input input, enum deed deed, uint64_t number)
{
    const struct visit *doer = past_accessors(input.visit);
    if (!doer)
        return;
    marker->suspect = (struct suspect){NULL, deed, number, .doer = doer->statement};
    mark(marker, doer->statement, LINK_NONE, 1);
    for (const struct visit *inner = input.visit; inner && inner != doer; inner = inner->caller)
        mark(marker, inner->statement, LINK_DEFINES, 1);
    visit_macros(marker->scan->path.map, input.tokens, mark_macro, marker);
    struct slice slice = slice_from(&marker->scan->path, input, ON_RESULT, SLICE_FOR_CLUES);
    for (const struct input *it = slice.inputs + 1; it < slice.inputs + slice.count; it++) {
        float steps = (float)it->distance + (past_accessors(it->visit) == it->visit ? -1.0F : 1.0F);
        marker->suspect.variable = it->how == ON_MAYBE_LOCAL ? NULL : it->name;
        mark(marker, it->visit->statement, LINK_FEEDS, powf(FADING, steps));
    }
    free(slice.inputs);
}

static void mark_event(struct marker *marker, uint32_t event, enum deed deed, uint64_t number)
{
    mark_deed(marker, whole_of(visit_of(&marker->scan->path, event)), deed, number);
}

/* What should have been done to a neighbour belongs where it was looked at. */
static void mark_looks(struct marker *marker, const struct fault *cause, unsigned header)
{
    bool is_pointer = cause->kind == FAULT_BAD_LINK || cause->kind == FAULT_BAD_ROOT;
    uint64_t other = is_pointer ? cause->pointer.offset : cause->other.start;
    uint32_t end = cause->step.end_event;
    for (uint32_t i = end - (uint32_t)smaller(end - cause->step.first_event, LATEST_EVENTS);
         other && i < end; i++) {
        const struct event *event = event_at(&marker->scan->path, i);
        if (event->kind == EVENT_LOAD && event->address == cause->heap_start + other - header)
            mark_event(marker, i, DEED_READ_OTHER, other);
    }
}

static void mark_exits(struct marker *marker, const struct step *step)
{
    const struct path *path = &marker->scan->path;
    for (const struct visit *it = path->visits; it < path->visits + path->count; it++) {
        if (!it->is_last ||
            it->first_event - step->first_event > step->end_event - step->first_event ||
            is_accessor(it->statement->routine))
            continue;
        marker->suspect = (struct suspect){NULL, DEED_LEFT, .doer = it->statement};
        mark(marker, it->statement, LINK_NONE, it->caller ? FADING : 1);
    }
}

/* A store that is missing belongs with the last one to a word beside its own. */
static void mark_beside(struct marker *marker, uint64_t word, uint32_t before)
{
    const struct path *path = &marker->scan->path;
    for (uint32_t i = before; i-- > path->run->first_event && before - i < FARTHEST_BACK;) {
        const struct event *event = event_at(path, i);
        if (event->kind == EVENT_STORE && event->address != word &&
            event->address - word + sizeof(void *) <= 2 * sizeof(void *) &&
            (event->value == 0 || event->value >= path->run->heap_start || event->address > word ||
             word % 8 != 0)) {
            mark_event(marker, i, DEED_WROTE_BESIDE, event->address - path->run->heap_start);
            return;
        }
    }
}

static void mark_cause(struct marker *marker, const struct layout *layout)
{
    const struct scan *scan = marker->scan;
    const struct fault *cause = scan->cause;
    const struct visit *writer = visit_of(&scan->path, cause->held.writer);
    if (!is_heap_fault(cause->kind))
        mark_deed(marker, origin_of(scan, cause), DEED_FAILED, 0);
    if (writer && cause->held.writer != cause->event && cause->held.state == WORD_STORED)
        mark_event(marker, cause->held.writer,
                   cause->held.writer > cause->step.first_event ? DEED_WROTE : DEED_WROTE_EARLIER,
                   writer->step);
    mark_event(marker, cause->partner, DEED_WROTE_PARTNER, 0);
    struct chain chain = chain_of(scan, cause);
    for (size_t i = 0; i < chain.count; i++) {
        if (chain.loads[i].store)
            mark_event(marker, chain.loads[i].held.writer, DEED_STORED, i);
        else
            mark_beside(marker, chain.loads[i].address, chain.loads[i].event);
    }
    if (is_list_fault(cause->kind) &&
        (cause->held.state != WORD_STORED || cause->held.writer < cause->step.first_event))
        mark_beside(marker, cause->word, cause->event);
    for (const struct fault *other = scan->grave; other < scan->grave + FAULT_KINDS; other++) {
        if (other == cause || !is_heap_fault(other->kind))
            continue;
        uint32_t latest = (uint32_t)larger(other->held.writer + 1, other->partner + 1) - 1;
        if (latest != NO_EVENT)
            mark_event(marker, latest, DEED_WROTE_OTHER_BAD_WORD,
                       event_at(&scan->path, latest)->address - cause->heap_start);
    }
    mark_looks(marker, cause, layout->header);
    if (is_heap_fault(cause->kind) && cause->held.writer + 1 <= cause->step.first_event)
        mark_exits(marker, &cause->step);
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

static void count_statement(void *context, const struct statement *statement, unsigned depth)
{
    (void)depth;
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
        count_statement(&counter, visit->statement, 0);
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
        clues[i].of[CLUE_RAN] = own->last_step == scans->cause->step.at.step + 1;
        clues[i].of[CLUE_TELLING] = logf((own->bad + 0.1F) / (own->bad + own->good + 1)) / 4;
        clues[i].of[CLUE_FRESH] = own->freshness / failures;
        if (!clues[i].suspect.statement && clues[i].of[CLUE_RAN] > 0 && own->bad > 2 &&
            2 * own->bad > own->good && scans->cause->step.at.step > 1)
            clues[i].suspect =
                (struct suspect){clues[i].statement, DEED_TELLS, (uint64_t)(own->bad + own->good),
                                 (uint64_t)own->bad, .text = NULL};
    }
    free(counts);
}

static void add_alike(struct clues *sum, const struct scan *scans, size_t count,
                      const struct layout *layout)
{
    size_t statements = scans->path.map->statement_count;
    const struct scan *alike[MOST_ALIKE];
    size_t alike_count = 0;
    for (size_t i = 1; i < count && alike_count < MOST_ALIKE; i++)
        if (scans[i].cause && scans[i].cause->kind == scans->cause->kind)
            alike[alike_count++] = &scans[i];
    for (size_t run = 0; run < alike_count; run++) {
        struct marker marker = {alike[run], new_array(statements + 1, sizeof *sum), .suspect = {0}};
        mark_cause(&marker, layout);
        for (size_t i = 0; i < statements; i++)
            for (size_t clue = 0; clue < CLUE_TELLING; clue++)
                sum[i].of[clue] = sum[i].of[clue] * (run ? 1 : OWN_SHARE) +
                                  marker.clues[i].of[clue] * (1 - OWN_SHARE) / (float)alike_count;
        free(marker.clues);
    }
}

struct clues *gather_clues(const struct scan *scans, size_t count, const struct layout *layout)
{
    const struct path *path = &scans->path;
    const struct code_map *map = path->map;
    struct clues *clues = new_array(map->statement_count + 1, sizeof *clues);
    for (size_t i = 0; i < map->source_count; i++)
        for (size_t j = 0; j < map->sources[i]->statement_count; j++)
            clues[map->sources[i]->statements[j].index].statement = &map->sources[i]->statements[j];
    mark_cause(&(struct marker){scans, clues, .suspect = {0}}, layout);
    add_alike(clues, scans, count, layout);
    add_counts(clues, scans, count);
    for (struct clues *it = clues; it < clues + map->statement_count; it++) {
        const struct routine *routine = it->statement->routine;
        for (size_t i = routine->first->index; i < routine->first->index + routine->length; i++)
            it->of[CLUE_FRESH_FUNCTION] =
                fmaxf(it->of[CLUE_FRESH_FUNCTION], clues[i].of[CLUE_FRESH]);
        it->of[CLUE_ADDS] = holds_one_of(it->statement->tokens, "+ - += -=");
        it->of[CLUE_IS_MACRO] = is_macro(routine);
    }
    return clues;
}
