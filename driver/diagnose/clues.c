#include "clues.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"

enum { LARGEST_SLICE = 80, MOST_ALIKE = 10, LATEST_EVENTS = 300, FARTHEST_BACK = 20000 };

/* The run to explain counts as much as all the others that went wrong in the same way. */
static const float OWN_SHARE = 0.5F;
static const float FADING = 0.7F; /* with each step that lies between a statement and a deed */

enum situation situation_of(enum fault_kind kind)
{
    if (kind == FAULT_CRAMPED || kind == FAULT_TOO_SMALL || kind == FAULT_ODD_SIZE ||
        kind == FAULT_PAST_END || kind == FAULT_COVERS_LIVE || kind == FAULT_CHOSE_SMALL)
        return BAD_AMOUNT;
    if (is_heap_fault(kind))
        return is_list_fault(kind) ? BAD_LIST : BAD_TAG;
    return (kind >= FAULT_STORES_OVERLAP && kind <= FAULT_JUNK_READ) || kind == FAULT_BAD_ACCESS
               ? BAD_ADDRESS
               : BAD_OTHERWISE;
}

/* Takes the clues of one run. */
struct marker {
    const struct scan *scan;
    struct clues *clues;
    struct fact fact; /* that is being spread */
};

static void mark(struct marker *marker, const struct statement *statement, enum relation link,
                 float strength)
{
    struct clues *clues = &marker->clues[statement->index];
    size_t clue = (size_t)marker->fact.deed * LINKS + link;
    if (clues->of[clue] >= strength || (link && statement == marker->fact.doer))
        return;
    clues->of[clue] = strength;
    clues->facts[clue] = marker->fact;
    clues->facts[clue].statement = statement;
    clues->facts[clue].link = link;
}

static void mark_macro(void *context, const struct statement *macro, unsigned depth)
{
    mark(context, macro, LINK_DEFINES, powf(FADING, (float)depth));
}

static void mark_slice(struct marker *marker, struct input start)
{
    struct slice slice = slice_from(&marker->scan->path, start, ON_CONDITION, LARGEST_SLICE);
    for (const struct input *it = slice.inputs + 1; it < slice.inputs + slice.count; it++) {
        enum dependence farthest = ON_ITSELF;
        for (const struct input *step = it; step; step = step->user)
            farthest = step->how > farthest ? step->how : farthest;
        enum relation link = farthest == ON_CONDITION ? LINK_DECIDES
                             : farthest == ON_MEMORY  ? LINK_STORES
                                                      : LINK_COMPUTES;
        const struct visit *visit = link == LINK_COMPUTES ? it->visit : employer_of(it->visit);
        if (it->distance > 4 || (link == LINK_DECIDES && it->how != ON_CONDITION &&
                                 (it->user->how != ON_CONDITION || it->how != ON_LOCAL)))
            continue;
        if (link == LINK_DECIDES && it->how == ON_CONDITION && !is_control(visit->statement))
            continue;
        marker->fact.variable = it->how == ON_MAYBE_LOCAL || visit != it->visit ? NULL : it->name;
        mark(marker, visit->statement, link,
             powf(FADING, (float)it->distance - 1 + (employer_of(visit) != visit ? 2.0F : 0)));
    }
    free(slice.inputs);
}

static void mark_deed(struct marker *marker, struct input input, enum deed deed, uint64_t number)
{
    const struct visit *doer = employer_of(input.visit);
    if (!doer)
        return;
    marker->fact = (struct fact){NULL, deed, number, .doer = doer->statement};
    mark(marker, doer->statement, LINK_NONE, 1);
    for (const struct visit *inner = input.visit; inner != doer; inner = inner->caller)
        mark(marker, inner->statement, LINK_DEFINES, 1);
    visit_macros(marker->scan->path.map, input.tokens, mark_macro, marker);
    float strength = 1;
    for (const struct visit *caller = doer->caller; caller; caller = caller->caller) {
        mark(marker, caller->statement, LINK_CALLS, strength);
        strength *= FADING * FADING;
    }
    mark_slice(marker, input);
}

static void mark_event(struct marker *marker, uint32_t event, enum deed deed, uint64_t number)
{
    mark_deed(marker, whole_of(visit_of(&marker->scan->path, event)), deed, number);
}

static void mark_step(struct marker *marker, const struct fault *cause, const struct layout *layout)
{
    const struct scan *scan = marker->scan;
    uint64_t header = cause->heap_start - layout->header;
    size_t other = cause->kind == FAULT_BAD_LINK || cause->kind == FAULT_BAD_ROOT
                       ? (size_t)cause->pointer.offset
                       : cause->other.start;
    uint32_t length =
        (uint32_t)smaller(cause->step.end_event - cause->step.first_event, LATEST_EVENTS);
    for (uint32_t i = cause->step.end_event - length; i < cause->step.end_event; i++) {
        const struct event *event = event_at(&scan->path, i);
        if (event->kind == EVENT_GROW && growth_at(&scan->path, i))
            mark_deed(marker, whole_of(growth_at(&scan->path, i)), DEED_GREW, event->value);
        else if (event->kind == EVENT_STORE &&
                 event->address - scan->run->image_start < scan->run->image_size)
            mark_event(marker, i, DEED_SET_STATIC, 0);
        else if (event->kind == EVENT_LOAD && other && event->address == header + other &&
                 !marker
                      ->clues[visit_of(&scan->path, i)
                                  ? employer_of(visit_of(&scan->path, i))->statement->index
                                  : 0]
                      .of[DEED_READ_OTHER * LINKS])
            mark_event(marker, i, DEED_READ_OTHER, other);
    }
    for (size_t i = 0; i < MOST_STRAYS && cause->strays[i]; i++)
        mark_event(marker, cause->strays[i], DEED_MISPLACED,
                   event_at(&scan->path, cause->strays[i])->address - cause->heap_start);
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

/* A step that is missing from a pointer belongs after the last use of it. */
static void mark_last_use(struct marker *marker, const struct chained_load *load, size_t place)
{
    const struct path *path = &marker->scan->path;
    uint32_t last = NO_EVENT;
    for (uint32_t i = load->held.writer; i < load->event && event_at(path, i)->kind != EVENT_END;
         i++)
        if (event_at(path, i)->address == load->address && visit_of(path, i) &&
            visit_of(path, i)->statement->routine == load->store->statement->routine)
            last = i;
    mark_event(marker, last, DEED_USED_LAST, place);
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
    if (cause->reader != cause->event)
        mark_event(marker, cause->reader, DEED_READ, 0);
    if (cause != &scan->ending && scan->ending.kind && !scan->ending.step.returned)
        mark_deed(marker, origin_of(scan, &scan->ending), DEED_STOPPED, 0);
    const struct fault *junk = &scan->grave[FAULT_JUNK_READ];
    if (junk->kind && junk != cause)
        mark_event(marker, junk->event, DEED_READ_JUNK, junk->word - junk->heap_start);
    struct chain chain = chain_of(scan, cause);
    for (size_t i = 0; i < chain.count; i++) {
        mark_event(marker, chain.loads[i].event, DEED_LOADED, i);
        if (chain.loads[i].store)
            mark_event(marker, chain.loads[i].held.writer, DEED_STORED, i);
        else
            mark_beside(marker, chain.loads[i].address, chain.loads[i].event);
        if (chain.loads[i].store && chain.loads[i].store->step == 0)
            mark_last_use(marker, &chain.loads[i], i);
    }
    if (is_list_fault(cause->kind) &&
        (cause->held.state != WORD_STORED || cause->held.writer < cause->step.first_event))
        mark_beside(marker, cause->word, cause->event);
    for (const struct fault *other = scan->grave; other < scan->grave + FAULT_KINDS; other++) {
        if (other == cause || !is_heap_fault(other->kind))
            continue;
        uint32_t latest = (uint32_t)larger(other->held.writer + 1, other->partner + 1) - 1;
        if (latest != NO_EVENT)
            mark_event(marker, latest, DEED_SPOILT_TOO,
                       event_at(&scan->path, latest)->address - cause->heap_start);
    }
    mark_step(marker, cause, layout);
}

/* How often each statement ran in steps that went well, and in steps that went wrong. */
struct counts {
    float good, bad, runs, freshness;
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
    for (size_t i = 0; bad && i < path->map->statement_count; i++) {
        counts[i].runs += counts[i].first_step > 0;
        if (counts[i].first_step > 0 && counts[i].first_step <= bad->at.step + 1)
            counts[i].freshness += 1 / sqrtf((float)(bad->at.step + 2 - counts[i].first_step));
    }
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
        clues[i].of[CLUE_RAN] = own->last_step == scans->cause->step.at.step + 1;
        clues[i].of[CLUE_TELLING] = logf((own->bad + 0.1F) / (own->bad + own->good + 1)) / 4;
        clues[i].of[CLUE_COMMON] = logf((own->bad + 0.1F) / (failures + 0.1F)) / 4;
        clues[i].of[CLUE_ALWAYS_BEFORE] = logf((own->runs + 0.1F) / (failures + 0.1F)) / 4;
        clues[i].of[CLUE_FRESH] = own->freshness / failures;
        if (clues[i].of[CLUE_RAN] > 0 && own->bad > 2 && own->bad > own->good &&
            own->bad < failures + own->good + 1 && scans->cause->step.at.step > 1)
            clues[i].facts[CLUE_TELLING] =
                (struct fact){clues[i].statement, DEED_TELLS, (uint64_t)(own->bad + own->good),
                              (uint64_t)own->bad, .text = NULL};
    }
    free(counts);
}

static void add_source(struct clues *clues, const struct source_file *source,
                       const struct path *path)
{
    for (const struct statement *it = source->statements;
         it < source->statements + source->statement_count; it++) {
        float *of = clues[it->index].of;
        clues[it->index].statement = it;
        of[CLUE_ADDS] = find_token(it->tokens, "+") || find_token(it->tokens, "-") ||
                        find_token(it->tokens, "+=") || find_token(it->tokens, "-=");
        of[CLUE_IS_CONDITION] = is_control(it);
        of[CLUE_IS_RETURN] = it->kind == STATEMENT_JUMP;
        of[CLUE_IS_MACRO] = it->kind == STATEMENT_MACRO;
        of[CLUE_IN_INIT] = path->count > 0 && it->routine == path->visits->statement->routine;
        of[CLUE_IS_LAST] = !it->next && it->kind == STATEMENT_PLAIN;
    }
    for (const struct warning *warning = path->map->warnings; warning && warning->file; warning++) {
        const struct statement *warned =
            is_about(warning, source) ? statement_at(source, warning->line) : NULL;
        if (!warned)
            continue;
        clues[warned->index].of[CLUE_WARNED] = 1;
        clues[warned->index].facts[CLUE_WARNED] =
            (struct fact){warned, DEED_WARNED, .text = warning->text};
    }
}

struct clues *gather_clues(const struct scan *scans, size_t count, const struct layout *layout)
{
    const struct code_map *map = scans->path.map;
    struct clues *sum = new_array(map->statement_count + 1, sizeof *sum);
    struct marker marker = {scans, sum, .fact = {0}};
    mark_cause(&marker, layout);
    const struct scan *alike[MOST_ALIKE];
    size_t alike_count = 0;
    for (size_t i = 1; i < count && alike_count < MOST_ALIKE; i++)
        if (scans[i].cause && scans[i].cause->kind == scans->cause->kind)
            alike[alike_count++] = &scans[i];
    marker.clues = new_array(map->statement_count + 1, sizeof *sum);
    for (size_t run = 0; run < alike_count; run++) {
        marker.scan = alike[run];
        mark_cause(&marker, layout);
        for (size_t i = 0; i < map->statement_count; i++) {
            for (size_t clue = 0; clue < CLUE_TELLING; clue++) {
                sum[i].of[clue] = sum[i].of[clue] * (run ? 1 : OWN_SHARE) +
                                  marker.clues[i].of[clue] * (1 - OWN_SHARE) / (float)alike_count;
                marker.clues[i].of[clue] = 0;
            }
        }
    }
    free(marker.clues);
    for (size_t i = 0; i < map->source_count; i++)
        add_source(sum, map->sources[i], &scans->path);
    add_counts(sum, scans, count);
    for (size_t i = 0; i < map->statement_count; i++) {
        const struct routine *routine = sum[i].statement->routine;
        float *of = sum[i].of;
        of[CLUE_TELLING_FUNCTION] = -2;
        for (const struct clues *it = sum + routine->first->index;
             it < sum + routine->first->index + routine->length; it++) {
            of[CLUE_FRESH_FUNCTION] = fmaxf(of[CLUE_FRESH_FUNCTION], it->of[CLUE_FRESH]);
            of[CLUE_TELLING_FUNCTION] =
                fmaxf(of[CLUE_TELLING_FUNCTION], it->of[CLUE_TELLING] + it->of[CLUE_COMMON]);
            of[CLUE_BESIDE] = fmaxf(of[CLUE_BESIDE], fmaxf(it->of[DEED_WROTE * LINKS],
                                                           fmaxf(it->of[DEED_WROTE_PARTNER * LINKS],
                                                                 it->of[DEED_FAILED * LINKS])));
        }
        of[CLUE_SIZES] = of[CLUE_ADDS] * fmaxf(of[DEED_WROTE * LINKS + LINK_COMPUTES],
                                               of[DEED_FAILED * LINKS + LINK_COMPUTES]) >
                         0;
    }
    for (const struct visit *it = scans->path.visits; it < scans->path.visits + scans->path.count;
         it++)
        if (it->is_last && it->step == scans->cause->step.at.step &&
            !is_accessor(it->statement->routine))
            sum[it->statement->index].of[CLUE_ENDS_CALL] = 1;
    return sum;
}
