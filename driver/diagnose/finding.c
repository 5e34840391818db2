#include "finding.h"

#include <stdlib.h>

#include "driver/support/support.h"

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
        fault->block,
        fault->other,
        fault->kind == FAULT_BAD_ROOT || fault->kind == FAULT_BAD_LINK ? fault->found : 0,
        fault->block ? 0 : fault->word - history->heap.start + WORD_SIZE,
        fault->step.old.start,
        fault->step.result - history->heap.start,
    };
    size_t count = 0;
    for (size_t i = 0; i < sizeof candidates / sizeof *candidates; i++)
        if (candidates[i] > 0 && candidates[i] <= history->heap.size)
            places[count++] = (size_t)candidates[i];
    return count;
}

static void draw(struct picture *picture, const struct history *history,
                 const struct layout *layout, const struct fault *fault)
{
    size_t places[8];
    size_t count = places_of(fault, history, places);
    struct walk walk = {0};
    walk_heap(&walk, history, layout);
    for (size_t i = 0; i < count && picture->block_count < MOST_BLOCKS; i++)
        picture_blocks(picture, &walk, (struct span){places[i], places[i] + 1});
    /* A block's neighbours are what it is merged with. */
    for (size_t i = 0; i < count && picture->block_count < MOST_BLOCKS - 1; i++) {
        const struct block *block = block_before(&walk, places[i]);
        if (!block || block->defect)
            continue;
        size_t next = block->start + (size_t)block->length;
        picture_blocks(picture, &walk, (struct span){next, next + 1});
    }
    if (fault->kind == FAULT_BAD_ROOT)
        picture_lists(picture, &walk, fault->word);
    walk_free(&walk);
}

/* A step that did not return leaves the heap half changed, so only what it found is drawn. */
static void draw_both(struct finding *finding, const struct code_map *map,
                      const struct tape_run *run)
{
    const struct fault *fault = &finding->fault;
    struct moment before = {fault->step.at.pass, fault->step.at.step - 1};
    struct history history;
    history_open(&history, map->tape, run);
    if (fault->step.at.step > 0 && history_seek(&history, before))
        draw(&finding->before, &history, &finding->layout, fault);
    if (history_seek(&history, fault->step.at) && fault->step.returned)
        draw(&finding->after, &history, &finding->layout, fault);
    uint64_t offset = fault->word - history.heap.start;
    unsigned header = finding->layout.header ? finding->layout.header : WORD_SIZE;
    bool is_last_word = offset + header == history.heap_size;
    finding->is_header =
        is_last_word ||
        (finding->layout.header && offset + header >= finding->layout.first &&
         offset < history.heap_size && (offset + header) % finding->layout.alignment == 0);
    name_word(finding->word, map, &history, fault->word);
    history_close(&history);
}

struct finding *make_finding(const struct code_map *map, const struct layout *layout,
                             const struct testimony *runs, size_t count)
{
    const struct tape_run *run = runs->scan->run;
    struct finding *finding = new_array(1, sizeof *finding);
    finding->fault = *runs->cause;
    finding->is_first = runs->cause->step.at.step <= runs->scan->checked_through + 1;
    finding->layout = *layout;
    finding->suspects = choose_suspects(map, runs, count);
    finding->trace = trace_of(map->tape, run);
    draw_both(finding, map, run);
    finding->layout.root_count = 0;
    finding->fault.step.request = NULL;
    return finding;
}

void finding_free(struct finding *finding)
{
    if (!finding)
        return;
    suspects_free(&finding->suspects);
    picture_free(&finding->before);
    picture_free(&finding->after);
    trace_free(&finding->trace);
    free(finding->trace_path);
    free(finding);
}
