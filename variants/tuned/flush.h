/* Emptying the caches, so that memory freed in one size can serve the others. */
#ifndef TUNED_FLUSH_H
#define TUNED_FLUSH_H

#include "cache.h"

/* A slot list holds tagged blocks too if there was no room for a run. */
static inline void give_back(ref_t block, uint32_t list)
{
    if (is_slot_list(list) && slot_list(block))
        return_slot(block, list / 2);
    else
        release(block);
}

/* Leaves the merging to sweep_heap. */
static inline void mark_free(ref_t block, uint32_t list)
{
    (void)list;
    *tag_of(block) |= TAG_FREE;
}

static inline void flush_list(uint32_t list, void (*dispose)(ref_t block, uint32_t list))
{
    uint32_t count = 0;
    for (ref_t next = heap.lists[list]; next; count++) {
        ref_t block = next;
        next = *link_of(block);
        dispose(block, list);
    }
    heap.lists[list] = 0;
    if (count > 0 && list < LAST_LIST)
        tables()->demand[list] -= (uint8_t)min32(count, tables()->demand[list]);
}

/* Neighbours tend to be alike. Stepping on that guess lets the CPU run ahead of its loads. */
static inline ref_t skip_alike(ref_t block)
{
    uint32_t tag = *tag_of(block);
    uint32_t size = (uint32_t)opaque(size_of(block));
    do
        block += size;
    while (block != heap.top && *tag_of(block) == tag);
    return block;
}

/* Merges every stretch of blocks that are marked free, and fills the bins anew. */
static inline void sweep_heap(void)
{
    empty_bins(heap.last_bin + 1);
    for (ref_t block = FIRST_BLOCK; block != heap.top; block = skip_alike(block)) {
        ref_t start = block;
        while (block != heap.top && *tag_of(block) & TAG_FREE)
            block = skip_alike(block);
        if (block == heap.top) {
            heap.top = start;
            return;
        }
        if (block != start) {
            bin_add(start, block - start);
            *tag_of(block) |= TAG_AFTER_FREE;
        }
    }
}

__attribute__((noinline, flatten)) static void flush_all_lists(void)
{
    bool sweep = heap.cached > heap.end / HALF_GRANULE / SWEEP_DIVISOR;
    for (uint32_t list = 0; list <= heap.last_list; list++)
        if (heap.lists[list] && (!sweep || is_slot_list(list)))
            flush_list(list, give_back);
    if (sweep) {
        for (uint32_t list = 0; list <= heap.last_list; list += 2)
            flush_list(list, mark_free);
        sweep_heap();
    }
    heap.cached = 0;
}

static inline bool flush_caches(bool forced)
{
    uint64_t factor = forced ? 0 : FLUSH_FACTOR / HALF_GRANULE;
    if ((uint64_t)heap.cached * heap.cached <= factor * factor * heap.end)
        return false;
    flush_all_lists();
    return true;
}

#endif
