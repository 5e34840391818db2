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

#include "runs.h"

static inline uint32_t tagged_list_for(size_t request)
{
    return block_size_for(request) / HALF_GRANULE;
}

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

/* A cached block's first word leads to the next. */
static inline ref_t *link_of(ref_t block)
{
    return at(block);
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
    ref_t *link = link_of(heap.lists[list]);
    heap.lists[list] = *link;
    heap.cached -= (uint32_t)list;
    return link;
}

static inline void merge_pending(void)
{
    while (heap.lists[heap.last_list]) {
        release(ref_of(pop(heap.last_list)));
        heap.uncached -= heap.uncached > 0;
    }
}

#endif
