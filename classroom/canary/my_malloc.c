/*
 * Best fit with canaries: a known word on either side of the payload shows whether the program has
 * written outside it. Free blocks are on two lists, one to find a fit and one to find neighbours.
 *
 *     overhead        56 bytes a block; sizes are not rounded
 *     malloc, free    linear in the number of free blocks
 *     detects         overruns at either end, double frees, and pointers that are not blocks
 *
 *     | prev_addr | next_addr | prev_size | next_size | size | canary | payload ... | canary |
 */
#include "my_malloc.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The course's own header leaves it out. */
void *my_sbrk(int increment); // NOLINT(readability-redundant-declaration)

/* The largest block that one request may need. The default is the assignment's. */
#ifndef CANARY_MAX_BLOCK
#define CANARY_MAX_BLOCK SBRK_SIZE
#endif

enum my_malloc_err my_malloc_errno;
metadata_t *address_list;
metadata_t *size_list;

static unsigned char *end_of(metadata_t *block)
{
    return (unsigned char *)block + block->size;
}

static unsigned long canary_for(const metadata_t *block)
{
    return (unsigned long)((uintptr_t)block ^ CANARY_MAGIC_NUMBER) + 1;
}

static metadata_t *make_block(void *place, size_t size)
{
    metadata_t *block = place;
    unsigned long canary = canary_for(block);
    *block = (metadata_t){.size = size, .canary = canary};
    memcpy(end_of(block) - sizeof canary, &canary, sizeof canary);
    return block;
}

static bool has_tail_canary(metadata_t *block)
{
    unsigned long tail;
    memcpy(&tail, end_of(block) - sizeof tail, sizeof tail);
    return tail == canary_for(block);
}

/* These make two blocks neighbours on a list. NULL stands for the list's start or end. */
static void join_by_address(metadata_t *first, metadata_t *second)
{
    if (first)
        first->next_addr = second;
    else
        address_list = second;
    if (second)
        second->prev_addr = first;
}

static void join_by_size(metadata_t *first, metadata_t *second)
{
    if (first)
        first->next_size = second;
    else
        size_list = second;
    if (second)
        second->prev_size = first;
}

/* The last free block that starts at or before address, or NULL. */
static metadata_t *free_block_before(const void *address)
{
    metadata_t *before = NULL;
    for (metadata_t *next = address_list; next && (uintptr_t)next <= (uintptr_t)address;
         next = next->next_addr)
        before = next;
    return before;
}

/* before is its predecessor by address. */
static void list_block(metadata_t *block, metadata_t *before)
{
    join_by_address(block, before ? before->next_addr : address_list);
    join_by_address(before, block);

    metadata_t *smaller = NULL;
    for (metadata_t *next = size_list; next && next->size < block->size; next = next->next_size)
        smaller = next;
    join_by_size(block, smaller ? smaller->next_size : size_list);
    join_by_size(smaller, block);
}

static void unlist_block(metadata_t *block)
{
    join_by_address(block->prev_addr, block->next_addr);
    join_by_size(block->prev_size, block->next_size);
    block->prev_addr = block->next_addr = block->prev_size = block->next_size = NULL;
}

static void absorb(metadata_t *first, metadata_t *second)
{
    second->canary = 0; /* or an old pointer to it could pass for a block */
    make_block(first, first->size + second->size);
}

/* Lists a block, merged with the free blocks on either side. */
static void release(metadata_t *block)
{
    metadata_t *before = free_block_before(block);
    metadata_t *after = before ? before->next_addr : address_list;
    if (after && end_of(block) == (unsigned char *)after) {
        unlist_block(after);
        absorb(block, after);
    }
    if (before && end_of(before) == (unsigned char *)block) {
        metadata_t *merged = before;
        before = merged->prev_addr;
        unlist_block(merged);
        absorb(merged, block);
        block = merged;
    }
    list_block(block, before);
}

/* An exact fit, or else the smallest block that leaves room for another. */
static metadata_t *best_fit(size_t size)
{
    metadata_t *block = size_list;
    while (block && block->size != size && block->size < size + MIN_BLOCK_SIZE)
        block = block->next_size;
    return block;
}

/* Cuts from the back, so what stays free keeps its place by address. */
static metadata_t *take_from(metadata_t *block, size_t size)
{
    metadata_t *before = block->prev_addr;
    size_t rest = block->size - size;
    unlist_block(block);
    if (rest > 0)
        list_block(make_block(block, rest), before);
    return make_block((unsigned char *)block + rest, size);
}

static bool grow(void)
{
    void *memory = my_sbrk(SBRK_SIZE);
    if (!memory || memory == (void *)-1)
        return false;
    release(make_block(memory, SBRK_SIZE));
    return true;
}

/* The head comes first: the size that leads to the tail is only as good as the canary beside it. */
static bool is_intact_and_used(metadata_t *block)
{
    if (block->canary != canary_for(block) || block->size < TOTAL_METADATA_SIZE ||
        block->size > CANARY_MAX_BLOCK || !has_tail_canary(block))
        return false;
    metadata_t *before = free_block_before(block);
    return !before || (uintptr_t)end_of(before) <= (uintptr_t)block;
}

static void *finish(void *result, enum my_malloc_err error)
{
    my_malloc_errno = error;
    return result;
}

void *my_malloc(size_t size)
{
    if (size == 0)
        return finish(NULL, NO_ERROR);
    if (size > CANARY_MAX_BLOCK - TOTAL_METADATA_SIZE)
        return finish(NULL, SINGLE_REQUEST_TOO_LARGE);

    size += TOTAL_METADATA_SIZE;
    metadata_t *block = best_fit(size);
    while (!block && grow())
        block = best_fit(size);
    return block ? finish(take_from(block, size) + 1, NO_ERROR) : finish(NULL, OUT_OF_MEMORY);
}

void my_free(void *ptr)
{
    metadata_t *block = ptr ? (metadata_t *)ptr - 1 : NULL;
    my_malloc_errno = !block || is_intact_and_used(block) ? NO_ERROR : CANARY_CORRUPTED;
    if (block && my_malloc_errno == NO_ERROR)
        release(block);
}

void *my_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return my_malloc(size);
    metadata_t *block = (metadata_t *)ptr - 1;
    if (!is_intact_and_used(block))
        return finish(NULL, CANARY_CORRUPTED);

    void *moved = my_malloc(size);
    if (my_malloc_errno != NO_ERROR)
        return NULL;
    size_t old_size = block->size - TOTAL_METADATA_SIZE;
    if (moved)
        memcpy(moved, ptr, size < old_size ? size : old_size);
    release(block);
    return moved;
}

void *my_calloc(size_t nmemb, size_t size)
{
    if (size != 0 && nmemb > SIZE_MAX / size)
        return finish(NULL, SINGLE_REQUEST_TOO_LARGE);
    void *payload = my_malloc(nmemb * size);
    return payload ? memset(payload, 0, nmemb * size) : NULL;
}
