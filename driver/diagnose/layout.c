#include "layout.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "holes.h"
#include "shares.h"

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
    for (uint32_t i = 0; i <= last; i++) {
        const struct request *request = &trace->requests[i];
        if (request->kind != REQUEST_TOUCH)
            pieces[request->block] = (struct piece){placements[i].offset, (size_t)request->size, 0};
    }
    size_t count = 0;
    for (uint32_t block = 0; block < trace->block_count; block++)
        if (pieces[block].size > 0)
            pieces[count++] = pieces[block];
    return count;
}

/* Returns the gap's length if it is a small one. */
static size_t add_gap(struct layout *layout, size_t gap)
{
    if (gap <= SMALL_GAP) {
        layout->small_gaps += gap;
        return gap;
    }
    layout->holes += gap;
    layout->hole_count++;
    layout->largest_hole = (size_t)larger(layout->largest_hole, gap);
    return 0;
}

static void divide_heap(struct layout *layout, struct piece *pieces, size_t count,
                        unsigned alignment)
{
    qsort(pieces, count, sizeof *pieces, by_offset);
    size_t reached = 0;
    for (size_t i = 0; i < count; i++) {
        struct span payload = {pieces[i].offset, pieces[i].offset + pieces[i].size};
        size_t small_gap = add_gap(layout, payload.start - reached);
        if (i > 0)
            pieces[i - 1].waste += small_gap;
        reached = (size_t)smaller(align_up(payload.end, alignment), layout->heap_size);
        pieces[i].waste = reached - payload.end;
        layout->payload += pieces[i].size;
        layout->padding += pieces[i].waste;
        add_shares(layout->cells, MAP_CELLS, layout->heap_size, payload, 1);
    }
    layout->unused_end = layout->heap_size - reached;
}

static void rank_wastes(struct layout *layout, struct piece *pieces, size_t count)
{
    qsort(pieces, count, sizeof *pieces, by_size);
    for (size_t i = 0; i < count;) {
        struct waste waste = {.size = pieces[i].size};
        for (; i < count && pieces[i].size == waste.size; i++) {
            waste.blocks++;
            waste.bytes += pieces[i].waste;
        }
        for (size_t rank = 0; rank < TOP_COUNT; rank++) {
            if (waste.bytes > layout->wastes[rank].bytes) {
                struct waste displaced = layout->wastes[rank];
                layout->wastes[rank] = waste;
                waste = displaced;
            }
        }
    }
}

struct layout layout_at_peak(const struct trace *trace, const struct placement *placements,
                             unsigned alignment)
{
    struct layout layout = {.peak_request = trace_peak(trace, 1).request,
                            .heap_size = placements[trace->request_count - 1].heap_size};
    struct piece *pieces = new_array(trace->block_count, sizeof *pieces);
    size_t count = collect(pieces, trace, placements, layout.peak_request);
    divide_heap(&layout, pieces, count, alignment);
    rank_wastes(&layout, pieces, count);
    free(pieces);
    find_missed_holes(&layout, trace, placements, alignment);
    return layout;
}
