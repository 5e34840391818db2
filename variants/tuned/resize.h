/* Resizing a tagged block without allocating another. */
#ifndef TUNED_RESIZE_H
#define TUNED_RESIZE_H

#include "cache.h"

/* The size to give a block that has to move in order to grow. */
static inline uint32_t with_headroom(uint32_t old_size, uint32_t size)
{
    uint64_t roomy = old_size + (uint64_t)(old_size / HEADROOM_DIVISOR / GRANULE * GRANULE);
    return roomy > size && roomy < REQUEST_LIMIT ? (uint32_t)roomy : size;
}

/* Whether a block is too large for size by more than the headroom that it may have been given. */
static inline bool is_oversized(ref_t block, uint32_t size)
{
    return size_of(block) - size > size / HEADROOM_DIVISOR;
}

/* Moves the last block down into the hole before it, if that gains enough to pay for the copy. */
static ref_t slide_down(ref_t block)
{
    uint32_t size = size_of(block);
    uint32_t hole = hole_before(block);
    if (hole < size / HEADROOM_DIVISOR || hole < SLIDE_GAP_DIVISOR * MIN_BLOCK)
        return block;
    uint32_t gap = hole / SLIDE_GAP_DIVISOR / GRANULE * GRANULE;
    ref_t start = block - hole;
    bin_remove(start);
    memmove(at(start + gap), at(block), size - TAG_BYTES);
    bin_add(start, gap);
    *tag_of(start + gap) = size | TAG_AFTER_FREE;
    heap.top = start + gap + size;
    return start + gap;
}

/* Grows the last block. Returns where it is now, or 0 if it should or must move elsewhere. */
static inline ref_t grow_at_top(ref_t block, uint32_t size)
{
    uint32_t extra = size - size_of(block);
    if (top_size() < extra) {
        if (bins_find(with_headroom(size_of(block), size)))
            return 0;
        /* A failed realloc must leave the block in place, so slide only when that is enough. */
        uint32_t hole = hole_before(block);
        if (hole - hole / SLIDE_GAP_DIVISOR + top_size() >= extra || grow_top(extra))
            block = slide_down(block);
        if (!grow_top(extra))
            return 0;
    }
    heap.top += extra;
    set_size(block, size);
    return block;
}

/*
 * The usual step of a buffer at the top. Only when its size passes a round number, every few per
 * cent, is it worth looking for a better place.
 */
static inline bool grow_at_top_quickly(ref_t block, uint32_t size)
{
    uint32_t old_size = size_of(block);
    if (block + old_size != heap.top || (old_size ^ size) > size / (2 * HEADROOM_DIVISOR) ||
        !grow_top(size - old_size))
        return false;
    heap.top = block + size;
    set_size(block, size);
    return true;
}

/* Grows a block into the free space next to it. Returns where it is now, or 0 if there is none. */
static inline ref_t grow_in_place(ref_t block, uint32_t size)
{
    merge_pending();
    uint32_t old_size = size_of(block);
    ref_t next = block + old_size;
    if (next == heap.top && top_size() < size - old_size)
        flush_caches(false);
    if (next == heap.top)
        return grow_at_top(block, size);
    if (!(*tag_of(next) & TAG_FREE) || size_of(next) < size - old_size)
        return 0;
    set_size(block, old_size + cut_hole(next, size - old_size));
    return block;
}

#endif
