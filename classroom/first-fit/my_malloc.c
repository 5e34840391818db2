/*
 * First fit over one fixed array, with the free blocks on a list in address order.
 *
 *     overhead        a 32-byte record a block; sizes round up to 8
 *     malloc, free    linear in the number of free blocks
 *     detects         pointers without a record, and double frees
 *
 *     free_list --+           +---------------------------------------+
 *                 v           |                                       v
 *               | next | prev | size | buffer | free ... | used ... | next | prev | ...
 *                                        +----^
 */
#include "my_malloc.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* The parameters. Their defaults are the assignment's. */
#ifndef FIRST_FIT_ALIGNMENT
#define FIRST_FIT_ALIGNMENT 8
#endif
#ifndef FIRST_FIT_OWN_ARENA
static _Alignas(FIRST_FIT_ALIGNMENT) unsigned char arena[MAX_MALLOC_SIZE];

/* Whether the arena's first bytes can be used. Memory from elsewhere may have to be fetched. */
static bool arena_reaches(size_t bytes)
{
    return bytes <= sizeof arena;
}
#endif

struct record {
    struct record *next, *prev; /* on the free list; both point to a used record itself */
    int size;                   /* of the buffer alone */
    unsigned char *buffer;
};

enum { RECORD_SIZE = 32 };
_Static_assert(sizeof(struct record) <= RECORD_SIZE, "a record must fit its place");
_Static_assert((MAX_MALLOC_SIZE) >= RECORD_SIZE, "the arena must hold one record");

static struct record *free_list;

static unsigned char *end_of(const struct record *block)
{
    return block->buffer + block->size;
}

static struct record *make_record(void *place, int size)
{
    struct record *block = place;
    *block = (struct record){NULL, NULL, size, (unsigned char *)place + RECORD_SIZE};
    return block;
}

/* Makes two blocks neighbours on the list. NULL stands for the list's start or end. */
static void join(struct record *first, struct record *second)
{
    if (first)
        first->next = second;
    else
        free_list = second;
    if (second)
        second->prev = first;
}

static struct record *first_with_room(int size)
{
    struct record *block = free_list;
    while (block && block->size < size)
        block = block->next;
    bool usable = block && arena_reaches((size_t)(block->buffer - arena) + (size_t)size);
    return usable ? block : NULL;
}

/* Cuts the block down to size. The rest follows it on the list. */
static void split(struct record *block, int size)
{
    struct record *rest = make_record(block->buffer + size, block->size - size - RECORD_SIZE);
    block->size = size;
    join(rest, block->next);
    join(block, rest);
}

static void merge_if_adjacent(struct record *first, struct record *second)
{
    if (!first || !second || end_of(first) != (unsigned char *)second)
        return;
    first->size += RECORD_SIZE + second->size;
    join(first, second->next);
}

static bool is_used(const struct record *block)
{
    return block->next == block && block->prev == block;
}

/* The record of a used block's buffer, or NULL for any other pointer. */
static struct record *record_of(void *buffer)
{
    uintptr_t offset = (uintptr_t)buffer - (uintptr_t)arena;
    if (!buffer || offset < RECORD_SIZE || offset >= (MAX_MALLOC_SIZE) ||
        offset % FIRST_FIT_ALIGNMENT != 0)
        return NULL;
    struct record *block = (struct record *)(arena + offset - RECORD_SIZE);
    return block->buffer == buffer && is_used(block) ? block : NULL;
}

void InitMyMalloc(void)
{
    free_list = make_record(arena, (MAX_MALLOC_SIZE)-RECORD_SIZE);
}

void *MyMalloc(int size)
{
    if (size <= 0 || size > (MAX_MALLOC_SIZE)-RECORD_SIZE)
        return NULL;
    size = (size + FIRST_FIT_ALIGNMENT - 1) / FIRST_FIT_ALIGNMENT * FIRST_FIT_ALIGNMENT;

    struct record *block = first_with_room(size + RECORD_SIZE);
    if (block) {
        split(block, size);
    } else {
        block = first_with_room(size);
        if (!block || !arena_reaches((size_t)(block->buffer - arena) + (size_t)block->size))
            return NULL;
    }
    join(block->prev, block->next);
    block->next = block->prev = block;
    return block->buffer;
}

void MyFree(void *buffer)
{
    struct record *block = record_of(buffer);
    if (!block)
        return;
    struct record *before = NULL;
    struct record *after = free_list;
    while (after && after < block) {
        before = after;
        after = after->next;
    }
    if (before && end_of(before) > (unsigned char *)block)
        return; /* a record left over from before the last InitMyMalloc */

    join(before, block);
    join(block, after);
    merge_if_adjacent(block, after);
    merge_if_adjacent(before, block);
}

void PrintMyMallocFreeList(void)
{
    for (const struct record *block = free_list; block; block = block->next) {
        printf("block: 0x%" PRIxPTR "\n", (uintptr_t)block);
        printf("\tsize: %d\n", block->size);
        printf("\tnext: 0x%" PRIxPTR "\n", (uintptr_t)block->next);
        printf("\tprev: 0x%" PRIxPTR "\n", (uintptr_t)block->prev);
        printf("\tbuffer: 0x%" PRIxPTR "\n", (uintptr_t)block->buffer);
    }
}
