/*
 * The helpers and second names that recent solutions expect of memlib, and one variable.
 * They are weak, since a file that is linked through pkg-config may have its own.
 */
#include <string.h>

#include "memlib.h"

/* The courses' drivers have it, and some files look at it. It stays 0, so that they stay quiet. */
__attribute__((weak)) int verbose = 0;

__attribute__((weak)) void *mem_memcpy(void *to, const void *from, size_t size)
{
    /* The course's copies forwards, and solutions use it to slide a block down over itself. */
    return memmove(to, from, size);
}

__attribute__((weak)) void *mem_memset(void *to, int byte, size_t size)
{
    return memset(to, byte, size);
}

__attribute__((weak)) uint64_t mem_read(const void *from, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, from, size < sizeof value ? size : sizeof value);
    return value;
}

__attribute__((weak)) void mem_write(void *to, uint64_t value, size_t size)
{
    memcpy(to, &value, size < sizeof value ? size : sizeof value);
}

__attribute__((weak)) void *mm_sbrk(intptr_t step)
{
    return mem_sbrk(step);
}

__attribute__((weak)) void *mm_heap_lo(void)
{
    return mem_heap_lo();
}

__attribute__((weak)) void *mm_heap_hi(void)
{
    return mem_heap_hi();
}

__attribute__((weak)) size_t mm_heapsize(void)
{
    return mem_heapsize();
}

__attribute__((weak)) size_t mm_pagesize(void)
{
    return mem_pagesize();
}

__attribute__((weak)) void *mm_memcpy(void *to, const void *from, size_t size)
{
    return mem_memcpy(to, from, size);
}

__attribute__((weak)) void *mm_memset(void *to, int byte, size_t size)
{
    return mem_memset(to, byte, size);
}
