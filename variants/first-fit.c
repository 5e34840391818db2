/* classroom/first-fit under mdriver. Its arena is huge, and charged as far as it has been used. */
#include "adapter.h"

#define MAX_MALLOC_SIZE MAX_ADAPTED_SIZE
#define FIRST_FIT_ALIGNMENT ALIGNMENT
#define FIRST_FIT_OWN_ARENA

static unsigned char *arena;

static bool arena_reaches(size_t bytes)
{
    return heap_reaches(arena, bytes);
}

#include "../classroom/first-fit/my_malloc.c"

int mm_init(void)
{
    if (!start_heap(0, 0))
        return -1;
    arena = (unsigned char *)extend_heap(RECORD_SIZE);
    if (!arena)
        return -1;
    InitMyMalloc();
    return 0;
}

void *mm_malloc(size_t size)
{
    return size <= MAX_ADAPTED_SIZE ? MyMalloc((int)size) : NULL;
}

void mm_free(void *payload)
{
    MyFree(payload);
}

static size_t usable_size(void *payload)
{
    return (size_t)record_of(payload)->size;
}

/* The list is in address order, so the walk over the blocks follows it in step. */
static struct verdict check_heap(void)
{
    const struct record *last_free = NULL;
    const struct record *next_free = free_list;
    for (size_t offset = 0; offset < MAX_MALLOC_SIZE;) {
        const struct record *block = (const struct record *)(arena + offset);
        if (!is_in_heap(block, RECORD_SIZE) || block->buffer != arena + offset + RECORD_SIZE)
            return broken("a record does not point to its own buffer", block);
        offset += RECORD_SIZE + (size_t)block->size;
        if (block->size < 0 || block->size % ALIGNMENT != 0 || offset > MAX_MALLOC_SIZE)
            return broken("a block's size is impossible", block);
        if (is_used(block))
            continue;
        if (block != next_free || block->prev != last_free)
            return broken("the free list does not follow the free blocks in order", block);
        if (last_free && end_of(last_free) == (const unsigned char *)block)
            return broken("two free blocks are adjacent", block);
        last_free = block;
        next_free = block->next;
    }
    return next_free ? broken("the free list goes on after the last free block", last_free) : SOUND;
}
