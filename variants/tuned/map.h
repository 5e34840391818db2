/*
 * The page map: one byte for each page, from the start of the heap to the last run. It is how free
 * tells a slot, which has no tag, from a block.
 *
 *     bits 0-4   the slot size in granules, or 0 if the page is not in a run
 *     bits 5-7   how many pages of the run follow; 7 stands for 7 or more
 */
#ifndef TUNED_MAP_H
#define TUNED_MAP_H

#include "space.h"

enum { MAP_SIZE_BITS = 5, MAP_SIZE_MASK = (1 << MAP_SIZE_BITS) - 1, MAP_MAX_HOP = 7 };

static const uint8_t EMPTY_MAP[1] = {0};

/* The size in granules of the slot at ref, or 0 if a tagged block is there. */
static inline uint32_t slot_granules(ref_t ref)
{
    return heap.map[min32(ref / RUN_PAGE, heap.map_end)] & MAP_SIZE_MASK;
}

static inline ref_t end_of_run(ref_t slot)
{
    uint32_t page = slot / RUN_PAGE;
    uint32_t hop = 0;
    do {
        hop = heap.map[page] >> MAP_SIZE_BITS;
        page += hop;
    } while (hop == MAP_MAX_HOP);
    return (page + 1) * RUN_PAGE;
}

/* The map is an ordinary block. It moves to one half as large again when it must cover more. */
static bool map_cover(ref_t end)
{
    uint32_t pages = end / RUN_PAGE;
    if (pages <= heap.map_end)
        return true;
    ref_t block = take(block_size_for(pages + pages / 2 + 1));
    if (!block)
        return false;
    uint32_t entries = size_of(block) - TAG_BYTES;
    memcpy(at(block), heap.map, heap.map_end);
    memset(at(block + heap.map_end), 0, entries - heap.map_end);
    if (heap.map != EMPTY_MAP)
        release(ref_of(heap.map));
    heap.map = at(block);
    heap.map_end = entries - 1;
    return true;
}

static inline uint8_t map_entry(uint32_t granules, uint32_t following)
{
    return (uint8_t)(granules ? granules | min32(following, MAP_MAX_HOP) << MAP_SIZE_BITS : 0);
}

/* Marks a run's pages, or with granules 0 clears them. */
static void map_mark(ref_t start, uint32_t pages, uint32_t granules)
{
    uint8_t *entries = at(ref_of(heap.map) + start / RUN_PAGE);
    for (uint32_t page = 0; page < pages; page++)
        entries[page] = map_entry(granules, pages - 1 - page);
}

#endif
