/*
 * The allocator's own blocks (bins, lists, map) were put wherever there was room, and would keep
 * the free space on either side apart for good. Unlike a program's blocks, they can be moved.
 */
#ifndef TUNED_COMPACT_H
#define TUNED_COMPACT_H

#include "map.h"

/* After the heads have moved down by distance. */
static void relink_bins(uint32_t distance)
{
    heap.bins -= distance;
    for (uint32_t bin = 0; bin < BIN_COUNT; bin++) {
        ref_t head = bin_head(bin);
        struct ring *links = ring_at(head);
        if (links->next == head + distance)
            *links = (struct ring){head, head};
        ring_at(links->next)->previous = ring_at(links->previous)->next = head;
    }
}

/* Moves one of them to the start of the hole before it, if a request of size pays for the copy. */
static bool move_down(ref_t block, uint32_t size)
{
    uint32_t distance = hole_before(block);
    uint32_t bytes = size_of(block);
    if (distance == 0 || bytes > size / COMPACT_DIVISOR)
        return false;
    ref_t moved = block - distance;
    bin_remove(moved);
    memmove(at(moved), at(block), bytes - TAG_BYTES);
    if (tables() == at(block))
        heap.lists = at(offset_of(heap.lists) - distance);
    if (heap.map == at(block))
        heap.map = at(moved);
    if (heap.bins == block)
        relink_bins(distance);
    *tag_of(moved) = distance + bytes;
    release(split(moved, bytes));
    return true;
}

__attribute__((noinline)) static bool compact_own_blocks(uint32_t size)
{
    bool moved_any = false;
    for (bool moved = true; moved; moved_any |= moved) {
        moved = move_down(ref_of(tables()), size);
        moved |= has_bins() && move_down(heap.bins, size);
        moved |= heap.map != EMPTY_MAP && move_down(ref_of(heap.map), size);
    }
    return moved_any;
}

#endif
