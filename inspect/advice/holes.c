#include "holes.h"

#include <stdlib.h>

#include "driver/replay/occupancy.h"
#include "driver/support/support.h"
#include "launch/heap/gaps.h"
#include "launch/report/placed_heap.h"

/* A max-heap of gaps as they once were. One that has changed since is dropped when it surfaces. */
struct gaps {
    struct span *queue;
    size_t count, capacity;
    struct occupancy occupancy;
    size_t floor; /* below the lowest payload ever lie the allocator's own tables */
};

static size_t length(struct span span)
{
    return span.end - span.start;
}

static struct span gap_at(const struct gaps *gaps, size_t offset)
{
    struct span gap = occupancy_gap_at(&gaps->occupancy, offset);
    gap.start = (size_t)smaller(larger(gap.start, gaps->floor), gap.end);
    return gap;
}

static void push_gap_at(struct gaps *gaps, size_t offset)
{
    struct span gap = gap_at(gaps, offset);
    if (gap.end == SIZE_MAX || length(gap) <= SMALL_GAP)
        return;
    if (gaps->count == gaps->capacity) {
        gaps->capacity = 2 * gaps->capacity + 64;
        gaps->queue = resize_array(gaps->queue, gaps->capacity, sizeof *gaps->queue);
    }
    size_t slot = gaps->count++;
    for (; slot > 0 && length(gaps->queue[(slot - 1) / 2]) < length(gap); slot = (slot - 1) / 2)
        gaps->queue[slot] = gaps->queue[(slot - 1) / 2];
    gaps->queue[slot] = gap;
}

static void pop_gap(struct gaps *gaps)
{
    struct span moved = gaps->queue[--gaps->count];
    size_t slot = 0;
    for (size_t child = 1; child < gaps->count; slot = child, child = 2 * child + 1) {
        child +=
            child + 1 < gaps->count && length(gaps->queue[child + 1]) > length(gaps->queue[child]);
        if (length(gaps->queue[child]) <= length(moved))
            break;
        gaps->queue[slot] = gaps->queue[child];
    }
    gaps->queue[slot] = moved;
}

/* The largest stretch without payload, which may be the end of the heap. */
static struct span largest_gap(struct gaps *gaps, size_t heap_size)
{
    struct span last = {(size_t)smaller(gap_at(gaps, heap_size + 7).start, heap_size), heap_size};
    for (; gaps->count > 0; pop_gap(gaps)) {
        struct span gap = gaps->queue[0];
        if (!occupancy_overlaps(&gaps->occupancy, gap))
            return length(gap) > length(last) ? gap : last;
    }
    return last;
}

static void note_miss(struct breakdown *breakdown, struct missed_hole miss)
{
    breakdown->miss_count++;
    breakdown->miss_growth += miss.growth;
    for (size_t rank = 0; rank < TOP_COUNT; rank++) {
        if (miss.growth > breakdown->misses[rank].growth) {
            struct missed_hole displaced = breakdown->misses[rank];
            breakdown->misses[rank] = miss;
            miss = displaced;
        }
    }
}

static void move_payload(struct gaps *gaps, struct span from, struct span to)
{
    if (length(from) > 0) {
        occupancy_remove(&gaps->occupancy, from);
        push_gap_at(gaps, from.start);
    }
    if (length(to) > 0) {
        gaps->floor = (size_t)smaller(gaps->floor, to.start);
        occupancy_add(&gaps->occupancy, to);
        push_gap_at(gaps, to.start);
        push_gap_at(gaps, (size_t)align_up(to.end, 1U << gaps->occupancy.word_shift));
    }
}

void find_missed_holes(struct breakdown *breakdown, const struct trace *trace,
                       const struct placement *placements, const struct design *design)
{
    struct gaps gaps = {.floor = breakdown->heap_size};
    occupancy_init(&gaps.occupancy, breakdown->heap_size + 7, breakdown->alignment);
    struct placed_heap heap = placed_heap_open(trace, placements);
    while (placed_heap_advance(&heap)) {
        if (heap.request->kind == REQUEST_TOUCH)
            continue;
        size_t growth = heap.heap_size - heap.heap_before;
        if (heap.request->size > 0 && growth > 0) {
            struct span hole = largest_gap(&gaps, heap.heap_before);
            if (length(hole) >= room_for(design, heap.request->size))
                note_miss(breakdown,
                          (struct missed_hole){heap.done - 1, growth, hole.start, length(hole)});
        }
        move_payload(&gaps, heap.before, heap.after);
    }
    placed_heap_close(&heap);
    free(gaps.queue);
    occupancy_free(&gaps.occupancy);
}
