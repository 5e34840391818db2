/* Filling a cache list that has run empty, with tagged blocks or with slots. */
#ifndef TUNED_REFILL_H
#define TUNED_REFILL_H

#include "supply.h"

/* How many blocks a refill makes: few at first, more as the size proves to be in demand. */
static inline uint32_t batch_for(uint32_t list, uint32_t size)
{
    uint32_t count = 1 + (uint32_t)tables()->demand[list] / BATCH_DIVISOR;
    return count * size > BATCH_BYTES ? BATCH_BYTES / size : count;
}

/* Whether the list's batch would be a single tagged block, which needs no list. */
static inline bool is_rare(size_t list)
{
    return tables()->demand[list] < BATCH_DIVISOR && !is_slot_list(list);
}

static inline void note_demand(uint32_t list, uint32_t count)
{
    tables()->demand[list] = (uint8_t)min32(tables()->demand[list] + count, UINT8_MAX);
}

/* Cuts a used block, which follows a used one, into a chain of count. The last keeps any excess. */
static inline ref_t cut_into_chain(ref_t first, uint32_t size, uint32_t count)
{
    ref_t last = first + (count - 1) * size;
    uint32_t last_size = size_of(first) - (last - first);
    for (ref_t block = first; block != last; block += size) {
        *tag_of(block) = size;
        *next_of(block) = block + size;
    }
    *tag_of(last) = last_size;
    *next_of(last) = 0;
    return first;
}

/* Returns how many blocks it made. They all come from one space, however few fit there. */
static inline uint32_t refill_with_blocks(uint32_t list, uint32_t size)
{
    uint32_t count = batch_for(list, size);
    ref_t space = make_space(size, count * size);
    if (!space)
        return 0;
    uint32_t room = space == heap.top ? top_size() : size_of(space);
    if (room < count * size)
        count = room / size;
    heap.lists[list] = cut_into_chain(occupy(space, count * size), size, count);
    return count;
}

/* A shorter run in a hole is better than a longer heap. Lowers pages to what it found room for. */
static ref_t find_run_space(uint32_t *pages)
{
    for (uint32_t tried = *pages; tried > 0; tried /= 2) {
        ref_t space = find_aligned_space(tried * RUN_PAGE, RUN_PAGE);
        if (space) {
            *pages = tried;
            return space;
        }
    }
    return 0;
}

/* Sees to it that the class has an open run, which a flush may do as well as a new one. */
__attribute__((noinline)) static bool provide_run(uint32_t granules)
{
    uint32_t pages = pages_for_run(granules);
    ref_t space = find_run_space(&pages);
    if (!space && flush_if_due(0))
        space = find_run_space(&pages);
    return class_of(granules)->open_runs || create_run(space, pages, granules);
}

/* Sends a size of request to slots once the tags of its blocks have wasted half a page. */
static inline void consider_slots(size_t request, uint32_t count)
{
    uint32_t list = slot_list_for(request);
    if (!list)
        return;
    note_demand(list, count);
    if (tables()->demand[list] * GRANULE >= RUN_PAGE / 2)
        *route_for(request) = (uint8_t)list;
}

/* Fills the empty list that request is routed to. False if memory has run out. */
static inline bool refill(size_t request, uint32_t list)
{
    uint32_t granules = list / 2;
    uint32_t count = 0;
    if (is_slot_list(list) && (class_of(granules)->open_runs || provide_run(granules)))
        count = take_slots(granules, batch_for(list, granules * GRANULE), &heap.lists[list]);
    else
        count = refill_with_blocks(list, (list + 1) / 2 * GRANULE);
    if (!is_slot_list(list))
        consider_slots(request, count);
    note_demand(list, count);
    heap.cached += count * list;
    return count > 0;
}

#endif
