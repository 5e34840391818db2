/*
 * A starting point: a correct allocator that never reuses memory, so it is fast and very wasteful.
 *
 *     | size | payload ... | size | payload ... | -> the heap grows this way
 *
 * Run it with `./mdriver this-file.c -v`, and add `--explain` to see where the memory goes.
 * A way forward, one step at a time:
 *   1. Mark freed blocks in their header, and let mm_malloc walk the heap for one that fits.
 *      This lowers the score, from 53 to about 27: the walk is slow, and whole blocks are taken
 *      for small requests. Steps 2 and 3 win that back and more, and they need this one.
 *   2. Split a block that is too large, and merge free neighbours.
 *   3. Keep the free blocks on a list, then on one list for each size class.
 * Teach mm_checkheap each new rule as you go. The option -D calls it after every request.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "config.h" /* ALIGNMENT */
#include "memlib.h"
#include "mm.h"

/* Unless a handout sets others, the lab's own rules apply to this file. */
const char mm_course[] = "lab";

/* The header takes a whole alignment unit, so that the payload after it is aligned too. */
enum { HEADER_SIZE = ALIGNMENT };

/* The header holds the size of the whole block. */
static size_t *header_of(void *payload)
{
    return (size_t *)((char *)payload - HEADER_SIZE);
}

/* Called before each run of a trace, on an empty heap. Reset every static variable here. */
int mm_init(void)
{
    return 0;
}

void *mm_malloc(size_t size)
{
    if (size == 0 || size > INTPTR_MAX - 2 * ALIGNMENT)
        return NULL;
    size_t block_size = HEADER_SIZE + (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    char *block = mem_sbrk((intptr_t)block_size);
    if (block == (void *)-1)
        return NULL;
    *header_of(block + HEADER_SIZE) = block_size;
    return block + HEADER_SIZE;
}

/* Step 1 starts here. Remember that payload may be NULL. */
void mm_free(void *payload)
{
    (void)payload;
}

void *mm_realloc(void *payload, size_t size)
{
    if (size == 0) {
        mm_free(payload);
        return NULL;
    }
    void *moved = mm_malloc(size);
    if (moved && payload) {
        size_t old_size = *header_of(payload) - HEADER_SIZE;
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

/* So far there is one rule: the blocks follow each other to the end of the heap. */
bool mm_checkheap(int line)
{
    for (size_t offset = 0; offset < mem_heapsize();) {
        size_t size = *header_of((char *)mem_heap_lo() + offset + HEADER_SIZE);
        if (size == 0 || size % ALIGNMENT != 0 || size > mem_heapsize() - offset) {
            fprintf(stderr, "line %d: the block at offset %zu has size %zu\n", line, offset, size);
            return false;
        }
        offset += size;
    }
    return true;
}
