#include "finding.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "ending.h"

enum { MOST_BLOCKS = 4 };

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

static void tell_chain(struct finding *finding, const struct scan *scan,
                       const struct history *history)
{
    struct chain chain = chain_of(scan, scan->cause);
    for (const struct chained_load *load = chain.loads; load < chain.loads + chain.count; load++) {
        struct word_story *word = &finding->words[finding->word_count++];
        *word = (struct word_story){"",
                                    *load,
                                    doer_of(load->load),
                                    doer_of(load->store),
                                    load->store ? load->store->step : 0,
                                    is_static(history, load->address)};
        word->load.load = word->load.store = NULL;
        name_word(word->name, scan->path.map, history, load->address);
    }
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

struct finding *make_finding(const struct scan scans[OWN_RUNS], const struct layout *layout)
{
    const struct fault *cause = scans->cause;
    struct finding *finding = new_array(1, sizeof *finding);
    finding->fault = *cause;
    finding->place = doer_of(origin_of(scans, cause).visit);
    const struct statement *frame =
        cause->kind == FAULT_STOPPED ? innermost_frame(scans->path.map, &scans->run->record.failure)
                                     : NULL;
    finding->place = frame ? frame : finding->place;
    finding->reader = doer_of(visit_of(&scans->path, cause->reader));
    finding->is_first = cause->step.at.step <= scans->checked_through + 1;
    finding->is_probe = scans->run < scans->path.map->tape->runs + PROBE_COUNT;
    finding->layout = *layout;
    for (const struct scan *scan = scans; scan < scans + OWN_RUNS; scan++)
        finding->mixes_widths |=
            scan->first[FAULT_STORES_OVERLAP].kind || scan->first[FAULT_CRAMPED].kind;
    finding->trace = trace_of(scans->path.map->tape, scans->run);
    look_back(finding, scans);
    finding->fault.step.request = NULL;
    finding->fault.last_visit = NULL;
    return finding;
}

void finding_free(struct finding *finding)
{
    if (!finding)
        return;
    words_free(&finding->cure.texts);
    words_free(&finding->cure.repair.texts);
    picture_free(&finding->before);
    picture_free(&finding->after);
    trace_free(&finding->trace);
    free(finding->trace_path);
    free(finding);
}
