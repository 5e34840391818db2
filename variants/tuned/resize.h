/* Growing a tagged block into the free space around it. */
#ifndef TUNED_RESIZE_H
#define TUNED_RESIZE_H

#include "cache.h"

/* The size to give a block that has to be copied in order to grow to size. */
static inline uint32_t with_headroom(ref_t block, uint32_t size)
{
    uint64_t roomy = size_of(block);
    roomy += roomy / HEADROOM_DIVISOR / GRANULE * GRANULE;
    return roomy > size && roomy < REQUEST_LIMIT ? (uint32_t)roomy : size;
}

/* Whether a block exceeds size by more than its headroom and a small rest explain. */
static inline bool is_oversized(ref_t block, uint32_t size)
{
    return size_of(block) - size > 2 * (size / HEADROOM_DIVISOR);
}

/* size is within the block's room. */
static inline void extend(ref_t block, uint32_t size)
{
    ref_t next = block + size_of(block);
    if (next == heap.top)
        heap.top = block + size;
    else
        size = size_of(block) + cut_hole(next, size - size_of(block));
    set_size(block, size);
}

/* A small hole behind a growing block would draw small blocks, which would stand in its way. */
static inline void take_small_rest(ref_t block)
{
    uint32_t rest = room_of(block) - size_of(block);
    if (rest > 0 && rest <= size_of(block) / HEADROOM_DIVISOR && !is_last(block))
        extend(block, room_of(block));
}

/*
 * How far a block can slide down into the hole before it. It leaves a gap, so that other blocks
 * need not go behind it. 0 if that would not pay for the copy.
 */
static inline uint32_t slide_distance(ref_t block)
{
    uint32_t hole = hole_before(block);
    uint32_t gap = hole / HEADROOM_DIVISOR / GRANULE * GRANULE;
    return hole < size_of(block) / HEADROOM_DIVISOR || gap < MIN_BLOCK ? 0 : hole - gap;
}

static ref_t slide_down(ref_t block, uint32_t distance)
{
    uint32_t size = size_of(block);
    ref_t hole = block - hole_before(block);
    ref_t moved = block - distance;
    bin_remove(hole);
    memmove(at(moved), at(block), size - TAG_BYTES);
    bin_add(hole, moved - hole);
    *tag_of(moved) = (size + distance) | TAG_AFTER_FREE;
    trim(moved, size);
    return moved;
}

/*
 * The usual step of a buffer at the top. Only when its size passes a round number, every few per
 * cent, is it worth looking for a place that spares the heap from growing.
 */
static inline bool grow_at_top(ref_t block, uint32_t size)
{
    uint32_t old_size = size_of(block);
    if (!is_last(block) || (old_size ^ size) > size / (2 * HEADROOM_DIVISOR) ||
        !grow_top(size - old_size))
        return false;
    extend(block, size);
    return true;
}

/* Returns where the grown block is now, or 0 if it is untouched and should move elsewhere. */
static inline ref_t grow_nearby(ref_t block, uint32_t size)
{
    merge_pending();
    if (room_of(block) < size && (is_last(block) || (is_large(size) && !bins_find(size))))
        flush_if_due(size);
    if (room_of(block) < size) {
        uint32_t distance = slide_distance(block);
        uint32_t roomy = with_headroom(block, size);
        if (is_last(block) && room_of(block) + distance < size &&
            (bins_find(roomy) || !grow_top(size - size_of(block) - distance)))
            return 0;
        if (!is_last(block) && room_of(block) + distance < roomy)
            return 0;
        size = is_last(block) ? size : roomy;
        block = distance ? slide_down(block, distance) : block;
    }
    extend(block, size);
    take_small_rest(block);
    return block;
}

#endif
