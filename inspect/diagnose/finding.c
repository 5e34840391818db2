#include "finding.h"

#include <stdlib.h>

#include "cure.h"
#include "driver/support/support.h"

enum { MOST_BLOCKS = 4 };

/* The least chance that earns a place behind another suspect, and behind a cure or a rule. */
static const float LIKELY = 0.06F;
static const float LIKELY_DESPITE_PROOF = 0.3F;

static struct trace trace_of(const struct tape *tape, const struct tape_run *run)
{
    const struct failure *failure = &run->record.failure;
    uint32_t count = run->request_count;
    if (failure->kind && failure->at.pass == PASS_FIRST)
        count = (uint32_t)smaller(count, larger(failure->at.step, 1));
    struct trace trace = {new_array(count, sizeof *trace.requests),
                          new_array(count, sizeof *trace.lines),
                          count,
                          new_array(run->block_count, sizeof *trace.ids),
                          1,
                          WEIGHT_BOTH};
    memcpy(trace.requests, tape->requests + run->first_request, count * sizeof *trace.requests);
    for (uint32_t i = 0; i < count; i++)
        trace.block_count = (uint32_t)larger(trace.block_count, trace.requests[i].block + 1);
    for (uint32_t block = 1; block < trace.block_count; block++)
        trace.ids[block] = block - 1;
    return trace;
}

/* The places that a fault is about, most important first. */
static size_t places_of(const struct fault *fault, const struct history *history, size_t *places)
{
    const uint64_t candidates[] = {
        fault->block.start,
        fault->other.start,
        fault->block.start ? 0 : fault->word - history->heap.start + WORD_SIZE,
        fault->step.old.start,
        fault->step.result - history->heap.start,
    };
    size_t count = 0;
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++)
        if (candidates[i] > 0 && candidates[i] <= history->heap.size)
            places[count++] = (size_t)candidates[i];
    return count;
}

static void draw(struct picture *picture, const struct walk *walk, const struct fault *fault)
{
    size_t places[8];
    size_t count = places_of(fault, walk->history, places);
    for (size_t i = 0; i < count && picture->block_count < MOST_BLOCKS; i++)
        picture_blocks(picture, walk, (struct span){places[i], places[i] + 1});
    /* A block's neighbours are what it is merged with. */
    for (size_t i = 0; i < count && picture->block_count < MOST_BLOCKS - 1; i++) {
        const struct block *block = block_before(walk, places[i]);
        if (!block || block->defect)
            continue;
        size_t next = block->start + (size_t)block->length;
        picture_blocks(picture, walk, (struct span){next, next + 1});
    }
    if (fault->kind == FAULT_BAD_ROOT)
        picture_lists(picture, walk, fault->word);
}

static const struct statement *statement_of(const struct visit *visit)
{
    return visit ? past_accessors(visit)->statement : NULL;
}

static void tell_chain(struct finding *finding, const struct scan *scan,
                       const struct history *history)
{
    struct chain chain = chain_of(scan, scan->cause);
    for (const struct chained_load *load = chain.loads; load < chain.loads + chain.count; load++) {
        struct word_story *word = &finding->words[finding->word_count++];
        *word = (struct word_story){"",
                                    *load,
                                    statement_of(load->load),
                                    statement_of(load->store),
                                    load->store ? load->store->step : 0,
                                    is_static(history, load->address)};
        word->load.load = word->load.store = NULL;
        name_word(word->name, scan->path.map, history, load->address);
    }
    finding->local_setter = chain.end ? chain.end->statement : NULL;
    finding->local =
        scan->cause->kind == FAULT_UNSET_LOCAL
            ? scan->cause->last_visit->statement->routine->unset_locals[scan->cause->local]->text
            : chain.local;
    finding->is_made_null = chain.is_made_null;
}

/* Blocks are drawn only if the layout held before the request, and after it only if it returned. */
static void look_back(struct finding *finding, const struct scan *scan)
{
    const struct fault *fault = scan->cause;
    struct moment before = {fault->step.at.pass, fault->step.at.step - 1};
    struct history history;
    struct walk walk = {0};
    history_open(&history, scan->path.map->tape, scan->run);
    if (fault->step.at.step > 0 && history_seek(&history, before))
        walk_heap(&walk, &history, &finding->layout);
    bool is_shown = (walk.is_whole && (walk.count > 0 && fault->kind < FAULT_NEVER_REUSED)) ||
                    is_heap_fault(fault->kind);
    if (is_shown && walk.is_whole)
        draw(&finding->before, &walk, fault);
    if (history_seek(&history, fault->step.at) &&
        (is_heap_fault(fault->kind) || fault->kind == FAULT_REJECTED)) {
        walk_heap(&walk, &history, &finding->layout);
        finding->is_sound = walk.is_whole && fault->kind == FAULT_REJECTED;
        if (is_heap_fault(fault->kind) || walk.is_whole)
            draw(&finding->after, &walk, fault);
    }
    name_word(finding->word, scan->path.map, &history, fault->word);
    tell_chain(finding, scan, &history);
    walk_free(&walk);
    history_close(&history);
}

/* What is proved comes first: a cure, then a rule. The ranking only fills up what is left. */
static void choose_suspects(struct finding *finding, const struct scan *scans, size_t count,
                            const struct check_plan *plan)
{
    struct suspects *suspects = &finding->suspects;
    struct suspects ruled = apply_rules(scans, &finding->layout);
    enum fault_kind kind = scans->cause->kind;
    if (kind == FAULT_RECURSION || kind == FAULT_NO_RETURN || kind == FAULT_UNSET_LOCAL ||
        kind == FAULT_STALE_STATIC ||
        (ruled.is_closed && (ruled.count == 0 || kind == FAULT_REJECTED))) {
        *suspects = ruled;
        return;
    }
    struct ranking ranking = rank_statements(scans, count, &finding->layout);
    progress_show("trying small changes");
    struct suspects cures = {.count = 0};
    if (plan && !getenv(CLUES_VARIABLE) && kind != FAULT_UNSEEN)
        cures = find_cures(scans, &ranking, plan, &finding->texts);
    progress_clear();
    for (size_t i = 0; i < cures.count && i < 2; i++)
        add_suspect(suspects, cures.list[i]);
    for (size_t i = 0; i < ruled.count; i++)
        if (!is_covered(&cures, ruled.list[i].statement))
            add_suspect(suspects, ruled.list[i]);
    if (!ruled.is_closed)
        add_warned(suspects, &ranking, scans->path.map->warnings, kind == FAULT_UNSEEN);
    if (!ruled.is_closed && kind != FAULT_UNSEEN)
        add_likely(suspects, &ranking,
                   cures.count + ruled.count > 0 ? LIKELY_DESPITE_PROOF : LIKELY);
    ranking_free(&ranking);
}

static const struct statement *first_stop(const struct suspects *suspects, const struct scan *scan)
{
    const struct step *step = &scan->cause->step;
    for (size_t i = 0; i < suspects->count; i++)
        for (uint32_t event = step->first_event; event < step->end_event; event++)
            for (const struct visit *it = visit_of(&scan->path, event); it; it = it->caller)
                if (it->statement == suspects->list[i].statement)
                    return it->statement;
    return NULL;
}

struct finding *make_finding(const struct scan *scans, size_t count, const struct layout *layout,
                             const struct check_plan *plan)
{
    const struct fault *cause = scans->cause;
    struct finding *finding = new_array(1, sizeof *finding);
    finding->fault = *cause;
    finding->place = statement_of(origin_of(scans, cause).visit);
    finding->reader = statement_of(visit_of(&scans->path, cause->reader));
    finding->is_first = cause->step.at.step <= scans->checked_through + 1;
    finding->is_probe = scans->run < scans->path.map->tape->runs + PROBE_COUNT;
    finding->layout = *layout;
    if (cause != &scans->ending && scans->ending.kind && !scans->ending.step.returned) {
        finding->ending = scans->ending;
        finding->ending_place = statement_of(origin_of(scans, &scans->ending).visit);
    }
    for (const struct scan *scan = scans; scan < scans + count; scan++)
        finding->mixes_widths |= scan->first[FAULT_STORES_OVERLAP].kind ||
                                 scan->first[FAULT_WIDE_READ].kind ||
                                 scan->first[FAULT_CRAMPED].kind;
    finding->trace = trace_of(scans->path.map->tape, scans->run);
    look_back(finding, scans);
    choose_suspects(finding, scans, count, plan);
    finding->stop = first_stop(&finding->suspects, scans);
    finding->fault.step.request = NULL;
    finding->fault.last_visit = NULL;
    return finding;
}

void finding_free(struct finding *finding)
{
    if (!finding)
        return;
    words_free(&finding->texts);
    picture_free(&finding->before);
    picture_free(&finding->after);
    trace_free(&finding->trace);
    free(finding->trace_path);
    free(finding);
}
