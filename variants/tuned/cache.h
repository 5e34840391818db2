/*
 * The caches: freed blocks wait on singly linked lists, still marked as used.
 *
 *     list 0        blocks too large to cache, merged as soon as anything needs space
 *     list 2g - 1   tagged blocks of g granules, which hold 4 bytes less than that
 *     list 2g       slots of g granules, for the requests that a tag would push into g + 1
 */
#ifndef TUNED_CACHE_H
#define TUNED_CACHE_H

#include "runs.h"

enum { PENDING = 0, SLOT_LIMIT = SLOT_GRANULES * GRANULE };

static inline uint32_t list_for_request(uint32_t request)
{
    if (GRANULE < (int)MIN_BLOCK)
        request = max32(request, GRANULE);
    uint32_t list = (request - 1) / GRANULE + (request - 1 + TAG_BYTES) / GRANULE + 1;
    return list | (request > SLOT_LIMIT);
}

static inline uint32_t list_for_block(ref_t block)
{
    uint32_t granules = slot_granules(block);
    uint32_t size = size_of(block); /* not a tag if this is a slot, but then it is not used */
    uint32_t list = (2 * (size / GRANULE) - 1) & -(uint32_t)(size <= heap.cache_limit);
    return granules ? 2 * granules : list;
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
    for (ref_t block = heap.lists[PENDING]; block; heap.block_count--) {
        ref_t next = *link_of(block);
        release(block);
        heap.lists[PENDING] = block = next;
    }
}

static void flush_list(uint32_t list)
{
    uint32_t count = 0;
    for (ref_t block = heap.lists[list]; block; count++) {
        ref_t next = *link_of(block);
        if (list % 2 == 0 && slot_granules(block))
            return_slot(block, list / 2);
        else
            release(block);
        block = next;
    }
    heap.lists[list] = 0;
    tables()->demand[list] -= (uint8_t)min32(count, tables()->demand[list]);
}

static void flush_all_lists(void)
{
    for (uint32_t list = PENDING + 1; list < LIST_COUNT; list++)
        if (heap.lists[list])
            flush_list(list);
    heap.cached = 0;
}

static inline bool flush_caches(bool forced)
{
    /* A list's number is about its blocks' size in half granules. */
    if (heap.cached <= (forced ? 0 : max32(heap.end / FLUSH_DIVISOR, FLUSH_FLOOR) / (GRANULE / 2)))
        return false;
    flush_all_lists();
    return true;
}

/* How many blocks a refill makes: one at first, more as the size proves to be in demand. */
static inline uint32_t batch_for(uint32_t list, uint32_t size)
{
    uint32_t demand = tables()->demand[list];
    uint32_t count = 1 + demand / BATCH_DIVISOR;
    if (count * size > BATCH_BYTES)
        count = max32(BATCH_BYTES / size, 1);
    return count;
}

static inline void note_refill(uint32_t list, uint32_t count)
{
    heap.cached += count * list;
    tables()->demand[list] = (uint8_t)min32(tables()->demand[list] + count, UINT8_MAX);
}

/* Fills an empty list with tagged blocks, all cut from one space. */
static inline bool refill_with_blocks(uint32_t list, uint32_t size)
{
    ref_t block = make_space(size);
    if (!block)
        return false;
    uint32_t count = batch_for(list, size);
    if (block != heap.top || !grow_top(count * size))
        count = min32(count, (block == heap.top ? top_size() : size_of(block)) / size);
    occupy(block, count * size);

    uint32_t rest = size_of(block);
    heap.lists[list] = block;
    for (uint32_t made = 1; made < count; made++, block += size, rest -= size) {
        *tag_of(block) = size;
        *link_of(block) = block + size;
    }
    *tag_of(block) = rest;
    *link_of(block) = 0;
    note_refill(list, count);
    return true;
}

/* A new run must be earned, and is no reason to grow the heap while holes would serve. */
static bool try_new_run(uint32_t list)
{
    uint32_t granules = list / 2;
    if (tables()->demand[list] * GRANULE < RUN_THRESHOLD)
        return false;
    uint32_t pages = pages_for_run(granules);
    ref_t space = find_aligned_space(pages * RUN_PAGE, RUN_PAGE);
    if (!space && flush_caches(false))
        space = find_aligned_space(pages * RUN_PAGE, RUN_PAGE);
    if (class_of(granules)->open_runs)
        return true;
    if (!space && bins_find((granules + 1) * GRANULE))
        return false;
    return create_run(space, pages, granules);
}

/* Fills an empty list. False if memory has run out. */
static inline bool refill(uint32_t list)
{
    uint32_t granules = list / 2;
    if (list % 2 != 0 || (!class_of(granules)->open_runs && !try_new_run(list)))
        return refill_with_blocks(list, (granules + 1) * GRANULE);
    note_refill(list, take_slots(granules, batch_for(list, granules * GRANULE), &heap.lists[list]));
    return true;
}

#endif
