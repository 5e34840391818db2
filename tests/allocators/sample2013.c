/* A correct allocator as the 2013 edition would have it: libc's names, and a checker that prints.
 */
#include <string.h>

#include "memlib.h"
#include "mm.h"

#ifdef DRIVER
#define malloc mm_malloc
#define free mm_free
#define realloc mm_realloc
#define calloc mm_calloc
#endif

struct header {
    unsigned size;
    unsigned next; /* as an offset in the heap */
};

static unsigned first_free;

static struct header *header_at(unsigned offset)
{
    return (struct header *)((char *)mem_heap_lo() + offset);
}

int mm_init(void)
{
    first_free = 0;
    return mem_sbrk(8) == (void *)-1 ? -1 : 0;
}

void *malloc(size_t size)
{
    for (unsigned *link = &first_free; *link; link = &header_at(*link)->next) {
        struct header *block = header_at(*link);
        if (block->size >= size && block->size / 2 <= size + 8) {
            *link = block->next;
            return block + 1;
        }
    }
    size = (size + size / 4 + 7) / 8 * 8;
    struct header *block = mem_sbrk((int)(size + sizeof *block));
    if (block == (void *)-1)
        return NULL;
    block->size = (unsigned)size;
    return block + 1;
}

void free(void *payload)
{
    if (!payload)
        return;
    struct header *block = (struct header *)payload - 1;
    block->next = first_free;
    first_free = (unsigned)((char *)block - (char *)mem_heap_lo());
}

void *realloc(void *payload, size_t size)
{
    size_t old_size = payload ? ((struct header *)payload - 1)->size : 0;
    if (size > 0 && size <= old_size)
        return payload;
    void *moved = size > 0 ? malloc(size) : NULL;
    if (moved && payload)
        memcpy(moved, payload, old_size);
    if (moved || size == 0)
        free(payload);
    return moved;
}

void *calloc(size_t count, size_t size)
{
    void *payload = malloc(count * size);
    return payload ? memset(payload, 0, count * size) : NULL;
}

void mm_checkheap(int verbose)
{
    if (verbose || first_free >= mem_heapsize())
        printf("first free block: %u\n", first_free);
}
