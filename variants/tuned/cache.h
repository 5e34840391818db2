/*
 * The caches: freed blocks wait on singly linked lists, still marked as used.
 *
 *     list 2g       tagged blocks of g granules, which hold 4 bytes less than that
 *     list 2g + 1   slots of g granules, for the requests that a tag would push into g + 1
 *     the last      pending: blocks too large to cache, merged as soon as anything needs space
 */
#ifndef TUNED_CACHE_H
#define TUNED_CACHE_H

#include "runs.h"

enum { SLOT_LIMIT = SLOT_GRANULES * GRANULE, HALF_GRANULE = GRANULE / 2 };

static inline uint32_t list_for_block(ref_t block)
{
    uint32_t slots = slot_list(block);
    /* Before a slot stands no tag, but reading what does is cheaper than a branch. */
    uint32_t tagged = min32(*tag_of(block) / HALF_GRANULE, heap.last_list);
    __asm__("" : "+r"(tagged));
    return slots ? slots : tagged;
}

static inline ref_t *link_of(ref_t block)
{
    return at(block);
}

static inline void push(uint32_t list, ref_t block)
{
    *link_of(block) = heap.lists[list];
    heap.lists[list] = block;
    heap.cached += list;
}

static inline void *pop(uint32_t list)
{
    ref_t *block = link_of(heap.lists[list]);
    heap.lists[list] = *block;
    heap.cached -= list;
    return block;
}

static inline void merge_pending(void)
{
    while (heap.lists[heap.last_list]) {
        release(ref_of(pop(heap.last_list)));
        heap.block_count--;
    }
}

static void flush_list(uint32_t list)
{
    uint32_t count = 0;
    for (ref_t block = heap.lists[list]; block; count++) {
        ref_t next = *link_of(block);
        if (list % 2 != 0 && slot_list(block))
            return_slot(block, list / 2);
        else
            release(block);
        block = next;
    }
    heap.lists[list] = 0;
    tables()->demand[list] -= (uint8_t)min32(count, tables()->demand[list]);
}

__attribute__((noinline, flatten)) static void flush_all_lists(void)
{
    for (uint32_t list = 0; list <= heap.last_list; list++)
        if (heap.lists[list])
            flush_list(list);
    heap.cached = 0;
}

static inline bool flush_caches(bool forced)
{
    /* A list's number is about its blocks' size in half granules. */
    uint64_t bytes = (uint64_t)heap.cached * HALF_GRANULE;
    if (bytes <= (forced ? 0 : max32(heap.end / FLUSH_DIVISOR, FLUSH_FLOOR)))
        return false;
    if (!forced && bytes * bytes < (uint64_t)heap.end * FLUSH_ROOT * FLUSH_ROOT)
        return false;
    flush_all_lists();
    return true;
}

/* How many blocks a refill makes: few at first, more as the size proves to be in demand. */
static inline uint32_t batch_for(uint32_t list, uint32_t size)
{
    uint32_t bytes = max32(size + tables()->demand[list] * size / BATCH_DIVISOR, BATCH_MIN);
    return min32(bytes, min32(BATCH_BYTES + heap.end / BATCH_HEAP, BATCH_MAX));
}

static inline void note_demand(uint32_t list, uint32_t count)
{
    tables()->demand[list] = (uint8_t)min32(tables()->demand[list] + count, UINT8_MAX);
}

/* Fills an empty list with tagged blocks, all cut from one space. Returns their number. */
static inline uint32_t refill_with_blocks(uint32_t list, uint32_t size)
{
    ref_t block = find_space(size);
    if (!block)
        block = reclaim_space(size);
    uint32_t count = batch_for(list, size) / size;
    if (!block && grow_top(count * size))
        block = heap.top;
    if (!block)
        block = make_space(size);
    if (!block)
        return 0;
    uint32_t room = block == heap.top ? top_size() : size_of(block);
    if (room < count * size)
        count = room / size;
    occupy(block, count * size);

    ref_t last = block + (count - 1) * size;
    uint32_t last_size = size_of(block) - (count - 1) * size;
    heap.lists[list] = block;
    for (; block != last; block += size) {
        *tag_of(block) = size;
        *link_of(block) = block + size;
    }
    *tag_of(last) = last_size;
    *link_of(last) = 0;
    return count;
}

/* A new run is no reason to grow the heap while holes would serve. */
__attribute__((noinline)) static bool try_new_run(uint32_t granules)
{
    uint32_t pages = pages_for_run(granules);
    ref_t space = find_aligned_space(pages * RUN_PAGE, RUN_PAGE);
    if (!space && flush_caches(false))
        space = find_aligned_space(pages * RUN_PAGE, RUN_PAGE);
    if (class_of(granules)->open_runs)
        return true;
    if (HOLES_FIRST && !space && bins_find((granules + 1) * GRANULE))
        return false;
    return create_run(space, pages, granules);
}

/* Fills an empty list, and returns with how many blocks: 0 if memory has run out. */
static inline uint32_t refill(uint32_t list)
{
    uint32_t granules = list / 2;
    uint32_t count = 0;
    if (list % 2 != 0 && (class_of(granules)->open_runs || try_new_run(granules)))
        count = take_slots(granules, batch_for(list, granules * GRANULE) / (granules * GRANULE), &heap.lists[list]);
    else
        count = refill_with_blocks(list, (list + 1) / 2 * GRANULE);
    heap.cached += count * list;
    note_demand(list, count);
    return count;
}

/* Sends a size to slots once the tags of its blocks have wasted enough. */
static inline void consider_slots(size_t request, uint32_t count)
{
    uint32_t granules = (uint32_t)(request - 1) / GRANULE + 1;
    if (granules > SLOT_GRANULES || block_size_for(request) == granules * GRANULE)
        return;
    uint32_t list = 2 * granules + 1;
    note_demand(list, count);
    if (tables()->demand[list] * GRANULE >= RUN_THRESHOLD)
        tables()->routes[(request - 1) / ROUTE_STEP] = (uint8_t)list;
}

#endif
