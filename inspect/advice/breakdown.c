#include "breakdown.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "holes.h"
#include "launch/report/placed_heap.h"

struct piece {
    size_t offset, size;
    size_t waste;
};

static int compare(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static int by_offset(const void *a, const void *b)
{
    return compare(((const struct piece *)a)->offset, ((const struct piece *)b)->offset);
}

static int by_size(const void *a, const void *b)
{
    return compare(((const struct piece *)a)->size, ((const struct piece *)b)->size);
}

/* Collects the blocks that are live after request last, and returns their number. */
static size_t collect(struct piece *pieces, const struct trace *trace,
                      const struct placement *placements, uint32_t last)
{
    struct placed_heap heap = placed_heap_open(trace, placements);
    while (heap.done <= last && placed_heap_advance(&heap))
        continue;
    size_t count = 0;
    for (const struct span *it = heap.payloads; it < heap.payloads + trace->block_count; it++)
        if (it->end > it->start)
            pieces[count++] = (struct piece){it->start, it->end - it->start, 0};
    placed_heap_close(&heap);
    return count;
}

/* Returns the gap's length if it is a small one. */
static size_t add_gap(struct breakdown *breakdown, size_t gap)
{
    if (gap <= SMALL_GAP) {
        breakdown->small_gaps += gap;
        return gap;
    }
    breakdown->holes += gap;
    breakdown->hole_count++;
    breakdown->largest_hole = (size_t)larger(breakdown->largest_hole, gap);
    return 0;
}

static void divide_heap(struct breakdown *breakdown, struct piece *pieces, size_t count,
                        unsigned alignment)
{
    qsort(pieces, count, sizeof *pieces, by_offset);
    size_t reached = 0;
    for (size_t i = 0; i < count; i++) {
        struct span payload = {pieces[i].offset, pieces[i].offset + pieces[i].size};
        size_t small_gap = add_gap(breakdown, payload.start - reached);
        if (i > 0)
            pieces[i - 1].waste += small_gap;
        reached = (size_t)smaller(align_up(payload.end, alignment), breakdown->heap_size);
        pieces[i].waste = reached - payload.end;
        breakdown->payload += pieces[i].size;
        breakdown->padding += pieces[i].waste;
        add_shares(breakdown->bands, MAP_BANDS, breakdown->heap_size, payload, 1);
    }
    breakdown->unused_end = breakdown->heap_size - reached;
}

static void rank_wastes(struct breakdown *breakdown, struct piece *pieces, size_t count)
{
    qsort(pieces, count, sizeof *pieces, by_size);
    for (size_t i = 0; i < count;) {
        struct waste waste = {.size = pieces[i].size};
        for (; i < count && pieces[i].size == waste.size; i++) {
            waste.blocks++;
            waste.bytes += pieces[i].waste;
        }
        for (size_t rank = 0; rank < TOP_COUNT; rank++) {
            if (waste.bytes > breakdown->wastes[rank].bytes) {
                struct waste displaced = breakdown->wastes[rank];
                breakdown->wastes[rank] = waste;
                waste = displaced;
            }
        }
    }
}

struct breakdown breakdown_at_peak(const struct trace *trace, const struct placement *placements,
                                   unsigned alignment, const struct design *design)
{
    struct breakdown breakdown = {.alignment = alignment,
                                  .peak_request = trace_peak(trace, 1).request,
                                  .heap_size = placements[trace->request_count - 1].heap_size};
    struct piece *pieces = new_array(trace->block_count, sizeof *pieces);
    size_t count = collect(pieces, trace, placements, breakdown.peak_request);
    divide_heap(&breakdown, pieces, count, alignment);
    rank_wastes(&breakdown, pieces, count);
    free(pieces);
    find_missed_holes(&breakdown, trace, placements, design);
    return breakdown;
}
