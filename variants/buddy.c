/* classroom/buddy under mdriver. The heap grows by the order that is needed, not by the largest. */
#include "adapter.h"

#define MAX_ORDER 30
#define BUDDY_HEADER_SIZE ALIGNMENT
#define BUDDY_OWN_MEMORY

static uint64_t **free_list_start; /* before the arena */
static unsigned char *arena;

static bool fetch(const size_t *offset, size_t bytes)
{
    return *offset + bytes <= UINT32_MAX / 2 && heap_reaches(arena, *offset + bytes);
}

static bool is_ours(size_t offset)
{
    return is_in_heap(arena + offset, 1);
}

#include "../classroom/buddy/mymalloc.c"

int mm_init(void)
{
    free_list_start = (uint64_t **)start_heap((MAX_ORDER + 1) * sizeof *free_list_start, 0);
    if (!free_list_start)
        return -1;
    for (unsigned order = 0; order <= MAX_ORDER; order++)
        free_list_start[order] = NULL;
    arena = (unsigned char *)mem_heap_hi() + 1;
    heap_size = 0;
    return 0;
}

void *mm_malloc(size_t size)
{
    return size <= MAX_ADAPTED_SIZE ? my_malloc((uint32_t)size) : NULL;
}

void mm_free(void *payload)
{
    my_free(payload);
}

static size_t usable_size(void *payload)
{
    return bytes_in(header_of((uint64_t *)((char *)payload - ALIGNMENT))) - ALIGNMENT;
}

/* Each list is in address order, so the walk over the blocks follows all of them in step. */
static struct verdict check_heap(void)
{
    const uint64_t *next_free[MAX_ORDER + 1];
    memcpy(next_free, free_list_start, sizeof next_free);
    unsigned order = 0;
    for (size_t offset = 0; offset < heap_size; offset += bytes_in(order)) {
        const uint64_t *block = block_at(offset);
        for (order = 0; order <= MAX_ORDER && next_free[order] != block;)
            order++;
        bool is_free = order <= MAX_ORDER;
        order = is_free ? order : header_of(block);
        if (order < MIN_ORDER || order > MAX_ORDER)
            return broken("a block is on no list, and has no order in its header", block);
        if (offset % bytes_in(order) != 0 || bytes_in(order) > heap_size - offset)
            return broken("a block does not fit its place", block);
        if (!is_free)
            continue;
        next_free[order] = after(order, block);
        if (order < MAX_ORDER && next_free[order] == block_at(offset ^ bytes_in(order)))
            return broken("two free buddies were not merged", block);
    }
    for (order = 0; order <= MAX_ORDER; order++)
        if (next_free[order])
            return broken("a list is out of order, or leads to no block", &free_list_start[order]);
    return SOUND;
}
