/* Finding space by any means: the heap grows only when nothing else is worth trying. */
#ifndef TUNED_SUPPLY_H
#define TUNED_SUPPLY_H

#include "cache.h"

/* What is worth trying when find_space fails, short of growing the heap. */
static inline ref_t reclaim_space(uint32_t size)
{
    ref_t space = flush_if_due(size) ? find_space(size) : 0;
    if (!space && tables_are_in_the_way(size) && move_tables(heap.last_list, heap.map_end))
        space = find_space(size);
    return space;
}

__attribute__((noinline, cold)) static ref_t last_resort(uint32_t size)
{
    flush_caches();
    ref_t space = bins_find(size);
    return space || !grow_top(size) ? space : heap.top;
}

/* A space of at least size bytes, or of wanted if the heap has to grow. 0 if memory is out. */
static inline ref_t make_space(uint32_t size, uint32_t wanted)
{
    ref_t space = find_space(size);
    if (!space)
        space = reclaim_space(size);
    if (space)
        return space;
    return grow_top(wanted) ? heap.top : last_resort(size);
}

/* A used block of at least size bytes, or 0. */
static inline ref_t take(uint32_t size)
{
    ref_t space = make_space(size, size);
    return space ? occupy(space, size) : 0;
}

#endif
