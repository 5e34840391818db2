/*
 * The page map: one byte for each page, from the start of the heap to the last run. It is how free
 * tells a slot, which has no tag, from a block.
 *
 *     bit 0      set if the page is in a run
 *     bits 1-5   the slot size in granules; with bit 0, the number of the slots' cache list
 *     bits 6-7   how far off the run's last page is: 0, or at least 1, 2 or 4 pages
 */
#ifndef TUNED_MAP_H
#define TUNED_MAP_H

#include "tables.h"

enum { MAP_LIST_BITS = 6, MAP_LIST_MASK = (1 << MAP_LIST_BITS) - 1 };

/* The cache list of the slot at this offset, or 0 if a tagged block is there. */
static inline size_t slot_list(size_t offset)
{
    return opaque(heap.map[min_size(offset / RUN_PAGE, heap.map_end)]) & MAP_LIST_MASK;
}

static inline uint32_t slot_granules(ref_t ref)
{
    return (uint32_t)slot_list(ref) / 2;
}

static inline ref_t end_of_run(ref_t slot)
{
    uint32_t page = slot / RUN_PAGE;
    while (heap.map[page] >> MAP_LIST_BITS)
        page += 1U << ((heap.map[page] >> MAP_LIST_BITS) - 1);
    return (page + 1) * RUN_PAGE;
}

/* When the map must cover more, it grows by half. */
static bool map_cover(ref_t end)
{
    uint32_t pages = end / RUN_PAGE;
    return pages <= heap.map_end || move_tables(heap.last_list, pages + pages / 2);
}

static inline uint8_t map_entry(uint32_t granules, uint32_t following)
{
    uint32_t hop = following < 4 ? min32(following, 2) : 3;
    return (uint8_t)(granules ? (2 * granules + 1) | hop << MAP_LIST_BITS : 0);
}

/* Marks a run's pages, or with granules 0 clears them. */
static void map_mark(ref_t start, uint32_t pages, uint32_t granules)
{
    uint8_t *entries = at(offset_of(heap.map) + start / RUN_PAGE);
    for (uint32_t page = 0; page < pages; page++)
        entries[page] = map_entry(granules, pages - 1 - page);
}

#endif
