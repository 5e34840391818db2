/* Cutting tagged blocks out of free space, merging them back, and growing the heap. */
#ifndef TUNED_SPACE_H
#define TUNED_SPACE_H

#include "bins.h"

/* Frees a block, merged with its free neighbours or with the top. */
static inline void release(ref_t block)
{
    uint32_t tag = *tag_of(block);
    ref_t end = block + (tag & ~(uint32_t)TAG_FLAGS);
    if (tag & TAG_AFTER_FREE) {
        block -= *footer_before(block);
        bin_remove(block);
    }
    if (end == heap.top) {
        heap.top = block;
        return;
    }
    if (*tag_of(end) & TAG_FREE) {
        bin_remove(end);
        end += size_of(end);
    } else {
        *tag_of(end) |= TAG_AFTER_FREE;
    }
    bin_add(block, end - block);
}

/* Cuts a used block in two used blocks, and returns the second. */
static inline ref_t split(ref_t block, uint32_t size)
{
    *tag_of(block + size) = size_of(block) - size;
    set_size(block, size);
    return block + size;
}

/* Gives back what a used block has beyond size, if that makes a block. */
static void trim(ref_t block, uint32_t size)
{
    if (size_of(block) - size >= MIN_BLOCK)
        release(split(block, size));
}

/* Takes the front of a binned block, and returns how much: a rest too small to stand goes along. */
static inline uint32_t cut_hole(ref_t hole, uint32_t size)
{
    uint32_t room = size_of(hole);
    bin_remove(hole);
    if (room - size >= MIN_BLOCK) {
        bin_add(hole + size, room - size);
        return size;
    }
    *tag_of(hole + room) &= ~(uint32_t)TAG_AFTER_FREE;
    return room;
}

static inline uint32_t top_size(void)
{
    return heap.end - heap.top;
}

static inline bool is_last(ref_t block)
{
    return block + size_of(block) == heap.top;
}

/* The size that a block could have where it stands, in the heap as it is. */
static inline uint32_t room_of(ref_t block)
{
    ref_t next = block + size_of(block);
    if (next == heap.top)
        return heap.end - block;
    return size_of(block) + (*tag_of(next) & TAG_FREE ? size_of(next) : 0);
}

/* Grows the heap by exactly what the top lacks of size. */
static inline bool grow_top(uint32_t size)
{
    enum { LARGEST_STEP = 1 << 30 }; /* fits the int of the older editions' mem_sbrk */
    if (size > HEAP_LIMIT - heap.top)
        return false;
    while (top_size() < size) {
        uint32_t step = min32(size - top_size(), LARGEST_STEP);
        if (!extend_heap(step))
            return false;
        heap.end += step;
    }
    return true;
}

/* Where size bytes can be had without growing the heap: a binned block, the top, or 0. */
static inline ref_t find_space(uint32_t size)
{
    ref_t hole = bins_find(size);
    return hole || top_size() < size ? hole : heap.top;
}

/* Makes a used block at the front of a space that is large enough. */
static inline ref_t occupy(ref_t space, uint32_t size)
{
    if (space == heap.top)
        heap.top += size;
    else
        size = cut_hole(space, size);
    *tag_of(space) = size;
    return space;
}

/* How far from space an aligned block can start, if what it skips must be a block or nothing. */
static inline uint32_t lead_for(ref_t space, uint32_t alignment)
{
    uint32_t lead = -space & (alignment - 1);
    return lead == 0 || lead >= MIN_BLOCK ? lead : lead + alignment;
}

/* A space that holds size bytes at a multiple of alignment, without growing the heap, or 0. */
static ref_t find_aligned_space(uint32_t size, uint32_t alignment)
{
    ref_t hole = bins_find(size);
    if (hole && size_of(hole) - size < lead_for(hole, alignment))
        hole = bins_find(size + alignment + MIN_BLOCK - GRANULE);
    return hole || top_size() < size + lead_for(heap.top, alignment) ? hole : heap.top;
}

/* A used block at a multiple of alignment in space, or if that is 0 in a longer heap. Or 0. */
static ref_t occupy_aligned(ref_t space, uint32_t size, uint32_t alignment)
{
    space = space ? space : heap.top;
    uint32_t lead = lead_for(space, alignment);
    if (space == heap.top && !grow_top(lead + size))
        return 0;
    occupy(space, lead + size);
    if (lead == 0)
        return space;
    ref_t block = split(space, lead);
    release(space);
    return block;
}

#endif
