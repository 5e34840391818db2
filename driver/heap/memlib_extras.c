/* The helpers and second names that recent solutions expect of memlib, and one variable. */
#include <string.h>

#include "memlib.h"

/* The courses' drivers have it, and some files look at it. It stays 0, so that they stay quiet. */
int verbose = 0;

void *mem_memcpy(void *to, const void *from, size_t size)
{
    /* The course's copies forwards, and solutions use it to slide a block down over itself. */
    return memmove(to, from, size);
}

void *mem_memset(void *to, int byte, size_t size)
{
    return memset(to, byte, size);
}

uint64_t mem_read(const void *from, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, from, size < sizeof value ? size : sizeof value);
    return value;
}

void mem_write(void *to, uint64_t value, size_t size)
{
    memcpy(to, &value, size < sizeof value ? size : sizeof value);
}

void *mm_sbrk(intptr_t step)
{
    return mem_sbrk(step);
}

void *mm_heap_lo(void)
{
    return mem_heap_lo();
}

void *mm_heap_hi(void)
{
    return mem_heap_hi();
}

size_t mm_heapsize(void)
{
    return mem_heapsize();
}

size_t mm_pagesize(void)
{
    return mem_pagesize();
}

void *mm_memcpy(void *to, const void *from, size_t size)
{
    return mem_memcpy(to, from, size);
}

void *mm_memset(void *to, int byte, size_t size)
{
    return mem_memset(to, byte, size);
}
