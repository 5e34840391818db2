/*
 * An allocator that keeps its free blocks on lists, splits large ones and merges free neighbours.
 * It has one mistake, on purpose. docs/first-steps.md shows how the driver finds it.
 *
 *     a used block:  | header | payload ...         | footer |
 *     a free block:  | header | next | previous ... | footer |
 *
 * The header and the footer are alike. Each holds the size of the whole block, and the bit USED.
 * The heap starts with a used footer and ends with a used header, so merging stops there.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "config.h" /* ALIGNMENT */
#include "memlib.h"
#include "mm.h"

/* The driver scores this file by the lab's rules. Without this line, it goes by your course's. */
const char mm_course[] = "lab";

enum { TAG_SIZE = 4, USED = 1, SMALLEST_BLOCK = 24, LISTS = 15 };

struct links {
    struct links *next, *previous;
};

static struct links *lists[LISTS];

static uint32_t *header_of(void *payload)
{
    return (uint32_t *)payload - 1;
}

static uint32_t *footer_before(void *payload)
{
    return (uint32_t *)payload - 2;
}

static size_t size_of(void *payload)
{
    return *header_of(payload) & ~(uint32_t)USED;
}

static void write_tags(char *payload, size_t size, uint32_t used)
{
    *header_of(payload) = (uint32_t)size | used;
    *footer_before(payload + size) = (uint32_t)size | used;
}

/* Sizes below 32 share a list, then those below 64, and so on. The last takes all the rest. */
static struct links **list_for(size_t size)
{
    int number = 27 - __builtin_clz((unsigned)size); /* counts the zero bits on the left */
    return &lists[number < LISTS ? number : LISTS - 1];
}

static void add_to_list(void *payload)
{
    struct links *block = payload;
    struct links **list = list_for(size_of(block));
    block->next = *list;
    block->previous = NULL;
    if (*list)
        (*list)->previous = block;
    *list = block;
}

static void take_off_list(void *payload)
{
    struct links *block = payload;
    if (block->next)
        block->next->previous = block->previous;
    if (block->previous)
        block->previous->next = block->next;
    else
        *list_for(size_of(block)) = block->next;
}

static void *find_free_block(size_t size)
{
    for (struct links **list = list_for(size); list < lists + LISTS; list++)
        for (struct links *block = *list; block; block = block->next)
            if (size_of(block) >= size)
                return block;
    return NULL;
}

/* Puts a used block at the front of the room. The rest stays free, if it can be a block. */
static void *use_room(char *payload, size_t room, size_t size)
{
    size_t rest = room - size;
    write_tags(payload, rest < SMALLEST_BLOCK ? room : size, USED);
    if (rest >= SMALLEST_BLOCK) {
        write_tags(payload + size, rest, 0);
        add_to_list(payload + size);
    }
    return payload;
}

/* The old last header becomes that of the new block. */
static void *grow_heap(size_t size)
{
    char *payload = mem_sbrk((intptr_t)size);
    if (payload == (void *)-1)
        return NULL;
    write_tags(payload, size, USED);
    *header_of(payload + size) = USED;
    return payload;
}

/* Called before each run of a trace, on an empty heap. Reset every static variable here. */
int mm_init(void)
{
    memset(lists, 0, sizeof lists);
    char *start = mem_sbrk(ALIGNMENT);
    if (start == (void *)-1)
        return -1;
    *footer_before(start + ALIGNMENT) = USED;
    *header_of(start + ALIGNMENT) = USED;
    return 0;
}

static size_t block_size_for(size_t size)
{
    size_t needed = size + 2 * TAG_SIZE < SMALLEST_BLOCK ? SMALLEST_BLOCK : size + 2 * TAG_SIZE;
    return (needed + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

void *mm_malloc(size_t size)
{
    if (size == 0 || size > INT32_MAX)
        return NULL;
    void *found = find_free_block(block_size_for(size));
    if (!found)
        return grow_heap(block_size_for(size));
    take_off_list(found);
    return use_room(found, size_of(found), block_size_for(size));
}

void mm_free(void *payload)
{
    if (!payload)
        return;
    char *start = payload;
    size_t size = size_of(start);
    char *next = start + size;
    if (!(*header_of(next) & USED)) {
        take_off_list(next);
        size += size_of(next);
    }
    if (!(*footer_before(start) & USED)) {
        start -= *footer_before(start);
        take_off_list(start);
        size += size_of(start);
    }
    write_tags(payload, size, 0);
    add_to_list(start);
}

void *mm_realloc(void *payload, size_t size)
{
    if (size == 0) {
        mm_free(payload);
        return NULL;
    }
    void *moved = mm_malloc(size);
    if (moved && payload) {
        size_t old_size = size_of(payload) - 2 * TAG_SIZE;
        memcpy(moved, payload, size < old_size ? size : old_size);
        mm_free(payload);
    }
    return moved;
}

void *mm_calloc(size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / size)
        return NULL;
    void *payload = mm_malloc(count * size);
    return payload ? memset(payload, 0, count * size) : NULL;
}
