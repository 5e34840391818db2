/* Making the tables and moving them. If there is no room for that, things stay as they are. */
#ifndef TUNED_TABLES_H
#define TUNED_TABLES_H

#include "space.h"

static const uint8_t EMPTY_MAP[1] = {0};

static inline void start_without_tables(void)
{
    *(struct preamble *)at(0) = (struct preamble){0};
    heap.lists = at(offsetof(struct preamble, pending));
    heap.bins = offsetof(struct preamble, bin);
    heap.map = EMPTY_MAP;
    heap.filled_bins = heap.map_end = heap.last_list = heap.request_limit = heap.last_bin = 0;
}

static inline size_t map_offset(size_t last_list)
{
    return sizeof(struct tables) + (last_list + 1) * sizeof(ref_t);
}

/* A zeroed block for the tables, with a map of at least that many pages. Or 0. */
static ref_t take_for_tables(size_t last_list, size_t pages)
{
    uint32_t size = block_size_for(map_offset(last_list) + pages + 1);
    ref_t space = find_space(size);
    if (!space && !grow_top(size))
        return 0;
    ref_t block = occupy(space ? space : heap.top, size);
    memset(at(block), 0, size_of(block) - TAG_BYTES);
    return block;
}

static void use_tables_in(ref_t block, size_t last_list)
{
    heap.lists = at(block + sizeof(struct tables));
    heap.last_list = last_list;
    heap.bins = ref_of(tables()->bins);
    heap.map = at(block + map_offset(last_list));
    heap.map_end = size_of(block) - TAG_BYTES - map_offset(last_list) - 1;
}

__attribute__((noinline)) static void create_tables(void)
{
    ref_t block = take_for_tables(LAST_LIST, 0);
    if (!block)
        return;
    ref_t holes = *next_of(bin_head(0));
    use_tables_in(block, LAST_LIST);
    heap.request_limit = CACHE_LIMIT;
    heap.last_bin = BIN_COUNT - 1;
    heap.filled_bins = 0;
    while (holes) {
        ref_t hole = holes;
        holes = *next_of(hole);
        bin_add(hole, size_of(hole));
    }
    uint8_t *routes = tables()->routes;
#pragma GCC unroll 64 /* into a few stores of constants */
    for (size_t route = 0; route < ROUTE_COUNT; route++)
        routes[route] = (uint8_t)tagged_list_for((route + 1) * ROUTE_STEP);
}

static void relink_first(ref_t *head)
{
    links_at(*head)->previous = ref_of(head);
}

/* To the best hole for them, with no fewer lists or pages than before. */
__attribute__((noinline)) static bool move_tables(size_t last_list, size_t pages)
{
    ref_t old_block = ref_of(tables());
    ref_t block = take_for_tables(last_list, pages);
    if (!block)
        return false;
    memcpy(at(block), at(old_block), map_offset(heap.last_list));
    memcpy(at(block + map_offset(last_list)), heap.map, heap.map_end);
    use_tables_in(block, last_list);
    for (uint64_t filled = heap.filled_bins; filled; filled &= filled - 1)
        relink_first(&tables()->bins[__builtin_ctzll(filled)]);
    for (size_t i = 0; i < SLOT_GRANULES; i++)
        relink_first(&tables()->classes[i].open_runs);
    release(old_block);
    return true;
}

/* The tables come, and later get more lists, as they start to pay. Nothing may be pending. */
static inline void count_uncached_block(void)
{
    heap.blocks++;
    if (!has_tables() && heap.blocks > TABLE_THRESHOLD)
        create_tables();
    else if (heap.last_list == LAST_LIST && heap.blocks > WIDE_THRESHOLD)
        move_tables(WIDE_LAST_LIST, heap.map_end);
}

/* Whether they keep free space apart that a request of size needs, and it pays for their copy. */
static inline bool tables_are_in_the_way(uint32_t size)
{
    ref_t block = has_tables() ? ref_of(tables()) : 0;
    if (!block || size / HEADROOM_DIVISOR < size_of(block))
        return false;
    uint32_t before = hole_before(block);
    if (is_last(block))
        return before >= size_of(block);
    return before + room_of(block) >= size && bins_find(size_of(block));
}

#endif
