/*
 * Binary buddies: every block has 2^order bytes and starts at a multiple of that, so the only block
 * that it can merge with, its buddy, is found by flipping one bit of its offset.
 *
 *     overhead        a 4-byte header that holds the order, then rounding up to a power of two
 *     smallest block  8 bytes
 *     malloc          one step an order
 *     free            linear in the free blocks, because the lists are sorted
 *     detects         every pointer that is not a live block
 *
 *     0      8      16            32                          64
 *     | used | free | free        | free                      | ...
 *     \__buddies___/
 *     \_________buddies__________/
 */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* sbrk */
#endif

#include "mymalloc.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The parameters. Their defaults are the assignment's. */
#ifndef BUDDY_HEADER_SIZE
#define BUDDY_HEADER_SIZE 4
#endif
#ifndef BUDDY_GROWTH_ORDER
#define BUDDY_GROWTH_ORDER 12
#endif
#ifndef BUDDY_OWN_MEMORY
uint64_t *free_list_start[MAX_ORDER + 1];
static unsigned char *arena; /* where the break stood at first, rounded up to a page */

enum { ARENA_PAGE = 1 << BUDDY_GROWTH_ORDER, ARENA_LIMIT = 256 << 20 };
static bool is_own_page[ARENA_LIMIT / ARENA_PAGE]; /* libc's malloc moves the break too */

/* As sbrk, or on an array where that does not work, as in musl. NULL on failure. */
static unsigned char *move_break(size_t bytes)
{
    static unsigned char spare[ARENA_LIMIT + ARENA_PAGE]; /* free until touched */
    static size_t spare_used;
    static enum { UNTRIED, REAL, SPARE } kind;
    if (kind == UNTRIED)
        kind = sbrk(1) != (void *)-1 && sbrk(-1) != (void *)-1 ? REAL : SPARE;
    if (kind == SPARE)
        return spare + (spare_used += bytes) - bytes;
    void *start = sbrk((intptr_t)bytes);
    return start == (void *)-1 ? NULL : start;
}

/* Gets bytes more, at an offset that is a multiple of them: the one given, or a later one. */
static bool fetch(size_t *offset, size_t bytes)
{
    uintptr_t end = (uintptr_t)move_break(0);
    if (!arena)
        arena = (unsigned char *)(end + -end % ARENA_PAGE);
    size_t gap = ((uintptr_t)arena - end) % bytes;
    *offset = end + gap - (uintptr_t)arena;
    if (bytes > ARENA_LIMIT || *offset > ARENA_LIMIT - bytes || !move_break(gap + bytes))
        return false;
    memset(is_own_page + *offset / ARENA_PAGE, true, bytes / ARENA_PAGE);
    return true;
}

/* For an offset below the heap's size. */
static bool is_ours(size_t offset)
{
    return is_own_page[offset / ARENA_PAGE];
}
#endif

enum { MIN_ORDER = 3 }; /* a free block must hold its link */

static size_t heap_size;

static size_t bytes_in(unsigned order)
{
    return (size_t)1 << order;
}

static uint64_t *block_at(size_t offset)
{
    return (uint64_t *)(arena + offset);
}

static size_t offset_of(const uint64_t *block)
{
    return (size_t)((const unsigned char *)block - arena);
}

static uint32_t header_of(const uint64_t *block)
{
    uint32_t order;
    memcpy(&order, block, sizeof order);
    return order;
}

/* In these, a previous block of NULL stands for the start of the list. */
static uint64_t *after(unsigned order, const uint64_t *previous)
{
    return previous ? (uint64_t *)(uintptr_t)*previous : free_list_start[order];
}

static void set_after(unsigned order, uint64_t *previous, uint64_t *block)
{
    if (previous)
        *previous = (uintptr_t)block;
    else
        free_list_start[order] = block;
}

/* The listed block after which this one stands, or would stand. */
static uint64_t *place_of(unsigned order, const uint64_t *block)
{
    uint64_t *previous = NULL;
    for (uint64_t *next = after(order, NULL); next && next < block; next = after(order, next))
        previous = next;
    return previous;
}

static void insert(unsigned order, uint64_t *block)
{
    uint64_t *previous = place_of(order, block);
    set_after(order, block, after(order, previous));
    set_after(order, previous, block);
}

static bool remove_if_free(unsigned order, const uint64_t *block)
{
    uint64_t *previous = place_of(order, block);
    if (after(order, previous) != block)
        return false;
    set_after(order, previous, after(order, block));
    return true;
}

/* Lists a block, merged with its buddy for as long as that is free. */
static void release(size_t offset, unsigned order)
{
    while (order < MAX_ORDER && remove_if_free(order, block_at(offset ^ bytes_in(order)))) {
        offset &= ~bytes_in(order);
        order++;
    }
    insert(order, block_at(offset));
}

/* Adds the next block that the heap's end is aligned for, of at most this order. */
static void *grow_towards(unsigned order)
{
    while (heap_size % bytes_in(order) != 0)
        order--;
    size_t offset = heap_size;
    if (!fetch(&offset, bytes_in(order)))
        return NULL;
    heap_size = offset + bytes_in(order);
    release(offset, order);
    return block_at(offset);
}

void *grow_heap(void)
{
    return grow_towards(BUDDY_GROWTH_ORDER);
}

/* The first order from this one up that has a free block, or MAX_ORDER + 1. */
static unsigned first_stocked(unsigned order)
{
    while (order <= MAX_ORDER && !free_list_start[order])
        order++;
    return order;
}

void *my_malloc(uint32_t size)
{
    if (size == 0 || size > bytes_in(MAX_ORDER) - BUDDY_HEADER_SIZE)
        return NULL;
    uint32_t order = MIN_ORDER;
    while (bytes_in(order) < size + BUDDY_HEADER_SIZE)
        order++;
    while (first_stocked(order) > MAX_ORDER)
        if (!(order > BUDDY_GROWTH_ORDER ? grow_towards(order) : grow_heap()))
            return NULL;

    unsigned found = first_stocked(order);
    uint64_t *block = free_list_start[found];
    remove_if_free(found, block);
    while (found-- > order)
        insert(found, block_at(offset_of(block) + bytes_in(found)));
    memcpy(block, &order, sizeof order);
    return (unsigned char *)block + BUDDY_HEADER_SIZE;
}

/*
 * The order of the used block at offset, or 0 if none starts there. Going down from the largest
 * order, every word that this reads is a true header or link, never a caller's data.
 */
static unsigned used_order(size_t offset)
{
    for (unsigned order = MAX_ORDER; order >= MIN_ORDER; order--) {
        const uint64_t *enclosing = block_at(offset & ~(bytes_in(order) - 1));
        if (!is_ours(offset_of(enclosing)))
            continue;
        if (after(order, place_of(order, enclosing)) == enclosing)
            return 0;
        if (header_of(enclosing) == order)
            return offset_of(enclosing) == offset ? order : 0;
    }
    return 0;
}

void my_free(void *p)
{
    uintptr_t offset = (uintptr_t)p - BUDDY_HEADER_SIZE - (uintptr_t)arena;
    unsigned order = offset < heap_size ? used_order(offset) : 0;
    if (order != 0)
        release(offset, order);
}

void buddy_print_lists(void)
{
    for (unsigned order = first_stocked(0); order <= MAX_ORDER; order = first_stocked(order + 1)) {
        printf("order %2u (%4zu bytes):", order, bytes_in(order));
        for (uint64_t *block = after(order, NULL); block; block = after(order, block))
            printf(" %zu", offset_of(block));
        putchar('\n');
    }
}
