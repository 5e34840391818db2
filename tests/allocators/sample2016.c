/*
 * A correct allocator as the 2016 edition would have it: bools without stdbool.h, memlib's extra
 * functions under both sets of names, and a checker that is called before it is defined.
 */
#include <assert.h>

#include "memlib.h"
#include "mm.h"

#ifdef DRIVER
#define malloc mm_malloc
#define free mm_free
#define realloc mm_realloc
#define calloc mm_calloc
#endif

enum { HEADER = 16, CLASSES = 40 };

static void **lists; /* one for each power of two, at the start of the heap */

static uint64_t class_of(void *payload)
{
    return mem_read((char *)payload - HEADER, 8);
}

bool mm_init(void)
{
    lists = mm_sbrk(CLASSES * sizeof(uint64_t));
    return lists != (void *)-1 && mm_memset(lists, 0, CLASSES * sizeof *lists);
}

void *malloc(size_t size)
{
    assert(mm_checkheap(__LINE__));
    unsigned rank = 4;
    while ((size_t)1 << rank < size)
        rank++;
    void **payload = lists[rank];
    if (payload) {
        lists[rank] = *payload;
        return payload;
    }
    char *block = mem_sbrk(((intptr_t)1 << rank) + HEADER);
    if (block == (void *)-1)
        return NULL;
    mem_write(block, rank, 8);
    return block + HEADER;
}

void free(void *payload)
{
    if (!payload)
        return;
    *(void **)payload = lists[class_of(payload)];
    lists[class_of(payload)] = payload;
}

void *realloc(void *payload, size_t size)
{
    size_t old_size = payload ? (size_t)1 << class_of(payload) : 0;
    if (size > 0 && size <= old_size)
        return payload;
    void *moved = size > 0 ? malloc(size) : NULL;
    if (moved && payload)
        mem_memcpy(moved, payload, old_size);
    if (moved || size == 0)
        free(payload);
    return moved;
}

void *calloc(size_t count, size_t size)
{
    void *payload = malloc(count * size);
    return payload ? mem_memset(payload, 0, count * size) : NULL;
}

bool mm_checkheap(int line)
{
    return line >= 0 && (void *)lists == mm_heap_lo() && mm_heapsize() % HEADER == 0;
}
