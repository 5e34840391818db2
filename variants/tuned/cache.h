/*
 * The caches: freed blocks wait on singly linked lists, still marked as used.
 *
 *     list 2g       tagged blocks of g granules, which hold 4 bytes less than that
 *     list 2g + 1   slots of g granules, for the requests that a tag would push into g + 1
 *     the last      pending: blocks too large to cache, merged as soon as anything needs space
 *
 * So a list's number is about the size of its blocks in half granules.
 */
#ifndef TUNED_CACHE_H
#define TUNED_CACHE_H

#include "dissolve.h"

enum { FIRST_LIST = 2 }; /* no block is smaller than a granule */

/* 0 if a slot would save nothing. */
static inline uint32_t slot_list_for(size_t request)
{
    uint32_t size = (uint32_t)round_up(request, GRANULE);
    return size <= SLOT_LIMIT && size < block_size_for(request) ? size / HALF_GRANULE + 1 : 0;
}

static inline bool is_slot_list(size_t list)
{
    return list % 2 != 0;
}

static inline uint8_t *route_for(size_t request)
{
    return &tables()->routes[(request - 1) / ROUTE_STEP];
}

/* The flags fall off the end. */
static inline size_t list_by_tag(const void *payload)
{
    return ((const uint32_t *)payload)[-1] / HALF_GRANULE;
}

/* Before a slot stands no tag, but reading what does stand there is cheaper than a branch. */
static inline size_t list_for_block(const void *payload)
{
    size_t tagged = opaque(min_size(list_by_tag(payload), heap.last_list));
    size_t slots = slot_list(offset_of(payload));
    return slots ? slots : tagged;
}

static inline void push(size_t list, void *payload)
{
    ref_t *lists = heap.lists;
    ref_t block = ref_of(payload);
    heap.cached += (uint32_t)list;
    *(ref_t *)payload = lists[list];
    lists[list] = block;
}

static inline void *pop(size_t list)
{
    ref_t *link = next_of(heap.lists[list]);
    heap.lists[list] = *link;
    heap.cached -= (uint32_t)list;
    return link;
}

static inline void merge_pending(void)
{
    while (heap.lists[heap.last_list]) {
        release(ref_of(pop(heap.last_list)));
        heap.blocks -= heap.blocks > 0;
    }
}

/* A slot list holds tagged blocks too where there was no room for a run. */
static inline void flush_list(uint32_t list)
{
    uint32_t count = 0;
    for (ref_t next = heap.lists[list]; next; count++) {
        ref_t block = next;
        next = *next_of(block);
        if (is_slot_list(list) && slot_list(block))
            return_slot(block, list / 2);
        else
            release(block);
    }
    heap.lists[list] = 0;
    heap.cached -= count * list;
    if (list < LAST_LIST)
        tables()->demand[list] -= (uint8_t)min32(count, tables()->demand[list]);
    if (is_slot_list(list))
        dissolve_sparse_runs(list / 2, count);
}

/* This is how memory that was freed in one size comes to serve the others. */
__attribute__((noinline, flatten)) static void flush_caches(void)
{
    for (uint32_t list = FIRST_LIST; list < heap.last_list; list++)
        if (heap.lists[list])
            flush_list(list);
}

static inline bool is_large(uint32_t size)
{
    return size > heap.end / LARGE_DIVISOR;
}

/* For when size bytes cannot be found. False if it did nothing. */
static inline bool flush_if_due(uint32_t size)
{
    uint64_t bytes = (uint64_t)heap.cached * HALF_GRANULE;
    bool is_due = is_large(size) || bytes > heap.end / FLUSH_DIVISOR ||
                  bytes * bytes > (uint64_t)FLUSH_FACTOR * FLUSH_FACTOR * heap.end;
    if (bytes == 0 || !is_due)
        return false;
    flush_caches();
    return true;
}

#endif
