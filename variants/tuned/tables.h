/*
 * The tables grow with the program, so that a small heap does not pay for large ones: first one bin
 * and the pending list, then the cache lists, then all bins, then lists for larger sizes too.
 * Each step needs an empty pending list. If there is no room for it, things stay as they are.
 */
#ifndef TUNED_TABLES_H
#define TUNED_TABLES_H

#include "cache.h"

static inline size_t tables_bytes(size_t last_list)
{
    return sizeof(struct tables) + (last_list + 1) * sizeof(ref_t);
}

static inline void use_small_tables(void)
{
    heap.lists = at(offsetof(struct small_tables, list));
    heap.lists[0] = 0;
    heap.last_list = heap.request_limit = 0;
    heap.bins = offsetof(struct small_tables, bin);
    empty_bins(1);
}

__attribute__((noinline)) static void create_tables(void)
{
    ref_t block = take(block_size_for(tables_bytes(LAST_LIST)));
    if (!block)
        return;
    memset(at(block), 0, tables_bytes(LAST_LIST));
    heap.lists = at(block + sizeof(struct tables));
    heap.last_list = LAST_LIST;
    heap.request_limit = CACHE_LIMIT;
    uint8_t *routes = tables()->routes;
#pragma GCC unroll 64 /* into a few stores of constants */
    for (size_t route = 0; route < ROUTE_COUNT; route++)
        routes[route] = (uint8_t)tagged_list_for((route + 1) * ROUTE_STEP);
}

__attribute__((noinline)) static void create_bins(void)
{
    ref_t block = take(block_size_for(BINS_BYTES));
    if (!block)
        return;
    ref_t old_head = bin_head(0);
    heap.bins = block;
    empty_bins(BIN_COUNT);
    for (ref_t hole = ring_at(old_head)->next; hole != old_head;) {
        ref_t next = ring_at(hole)->next;
        bin_add(hole, size_of(hole));
        hole = next;
    }
}

__attribute__((noinline)) static void widen_tables(void)
{
    ref_t block = take(block_size_for(tables_bytes(WIDE_LAST_LIST)));
    if (!block)
        return;
    ref_t old_block = ref_of(tables());
    memset(at(block), 0, tables_bytes(WIDE_LAST_LIST));
    memcpy(at(block), at(old_block), tables_bytes(LAST_LIST));
    heap.lists = at(block + sizeof(struct tables));
    heap.last_list = WIDE_LAST_LIST;
    release(old_block);
}

/* Both slow paths of malloc start here. */
static inline void tidy_up(void)
{
    merge_pending();
    if (!has_bins() && has_tables() && heap.end > BINS_BYTES * BINS_DIVISOR)
        create_bins();
}

static inline void count_uncached_block(void)
{
    if (heap.last_list == WIDE_LAST_LIST)
        return;
    heap.uncached++;
    if (!has_tables() && heap.uncached > TABLE_THRESHOLD)
        create_tables();
    else if (has_tables() && heap.uncached > WIDE_THRESHOLD)
        widen_tables();
}

#endif
