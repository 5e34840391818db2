/*
 * malloc, free and realloc over boundary-tag blocks: split, merge and grow.
 *
 *     +-------+---------+-------+-------+-- ... --+-------+-------+
 *     | index | padding | fence | block |         | block | fence |
 *     +-------+---------+-------+-------+-- ... --+-------+-------+
 *
 * How free blocks are found is left to the variant. Before it includes this file it defines
 * `struct index` and MIN_PAYLOAD, the room that it needs in a free block. Afterwards it defines the
 * index_ functions declared here.
 */
#ifndef TEXTBOOK_HEAP_H
#define TEXTBOOK_HEAP_H

#include "block.h"

static void index_init(void);
static void index_add(struct block *block);    /* block has become free */
static void index_remove(struct block *block); /* block is about to be used or merged */
static struct block *index_find(size_t size);  /* a free block of at least size, or NULL */

static struct index *free_index; /* at the start of the heap */

/* A request must fit one step of mem_sbrk, and the size of any merged block must fit a tag. */
static const size_t MAX_REQUEST = INT_MAX - 2 * ALIGNMENT;
static const size_t MAX_HEAP_SIZE = UINT32_MAX;

static size_t block_size_for(size_t request)
{
    return round_up((request < MIN_PAYLOAD ? MIN_PAYLOAD : request) + BOTH_TAGS, ALIGNMENT);
}

static size_t empty_heap_size(void)
{
    return round_up(sizeof(struct index) + BOTH_TAGS, ALIGNMENT);
}

static struct block *first_block(void)
{
    return block_of((char *)free_index + empty_heap_size());
}

/* Takes a free block out of the index. Returns its size, for whoever absorbs it. */
static size_t claim(struct block *block)
{
    index_remove(block);
    return block_size(block);
}

/* Frees size bytes at block, merged with whichever neighbours are free. */
static void release(struct block *block, size_t size)
{
    struct block *next = (struct block *)((char *)block + size);
    if (is_free(next))
        size += claim(next);
    if (follows_free_block(block)) {
        block = previous_block(block);
        size += claim(block);
    }
    write_tags(block, size, FREE);
    index_add(block);
}

/* Uses size bytes of the room at block, and frees the rest if it makes a block. */
static void *place(struct block *block, size_t room, size_t size)
{
    bool split = room - size >= block_size_for(0);
    write_tags(block, split ? size : room, USED);
    if (split)
        release(next_block(block), room - size);
    return payload_of(block);
}

/* Grows the heap until it ends in a free block of size bytes. Returns that block, or NULL. */
static struct block *grow_to_fit(size_t size)
{
    struct block *old_fence = end_fence();
    struct block *last = follows_free_block(old_fence) ? previous_block(old_fence) : old_fence;
    size_t missing = size - block_size(last);
    if (missing > MAX_HEAP_SIZE - mem_heapsize() || !extend_heap(missing))
        return NULL;
    end_fence()->header = FENCE;
    release(old_fence, missing);
    return last;
}

static size_t free_bytes_after(struct block *block)
{
    return is_free(next_block(block)) ? block_size(next_block(block)) : 0;
}

static bool is_last_used_block(struct block *block)
{
    return (char *)next_block(block) + free_bytes_after(block) == (char *)end_fence();
}

/* Resizes a block where it stands, using the free block behind it and, at the end, a longer heap.
 */
static bool resize_in_place(struct block *block, size_t size)
{
    size_t room = block_size(block);
    if (room + free_bytes_after(block) < size) {
        size_t wanted = size - room < block_size_for(0) ? block_size_for(0) : size - room;
        if (!is_last_used_block(block) || !grow_to_fit(wanted))
            return false;
    }
    if (is_free(next_block(block)))
        room += claim(next_block(block));
    place(block, room, size);
    return true;
}

int mm_init(void)
{
    free_index = (struct index *)extend_heap(empty_heap_size());
    if (!free_index)
        return -1;
    *footer_before(first_block()) = FENCE;
    end_fence()->header = FENCE;
    index_init();
    return 0;
}

void *mm_malloc(size_t request)
{
    if (request == 0 || request > MAX_REQUEST)
        return NULL;
    size_t size = block_size_for(request);
    struct block *block = index_find(size);
    if (!block)
        block = grow_to_fit(size);
    return block ? place(block, claim(block), size) : NULL;
}

void mm_free(void *payload)
{
    if (payload)
        release(block_of(payload), block_size(block_of(payload)));
}

void *mm_realloc(void *payload, size_t request)
{
    if (!payload)
        return mm_malloc(request);
    if (request == 0) {
        mm_free(payload);
        return NULL;
    }
    if (request > MAX_REQUEST)
        return NULL;
    if (resize_in_place(block_of(payload), block_size_for(request)))
        return payload;

    void *moved = mm_malloc(request);
    if (moved) {
        memcpy(moved, payload, block_size(block_of(payload)) - BOTH_TAGS);
        mm_free(payload);
    }
    return moved;
}

#endif
