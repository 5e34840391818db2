/* In libmm.so, memlib's heap is real memory. This is the side of it that allocators do not see. */
#ifndef PRELOAD_SYSTEM_HEAP_H
#define PRELOAD_SYSTEM_HEAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct system_heap {
    char *start; /* NULL before mem_init, and after one that failed */
    size_t size;
    size_t mapped;
};

__attribute__((visibility("hidden"))) extern struct system_heap system_heap;

/* Only under the lock, since the size may be changing. */
static inline bool system_heap_holds(const void *address)
{
    return (uintptr_t)address - (uintptr_t)system_heap.start < system_heap.size;
}

/* Gives the whole pages within these bytes back to the system. They read as zeros afterwards. */
bool system_heap_release(char *start, size_t bytes);

/* Zeroes a block without touching its pages that are not in memory. */
void *system_heap_clear(char *start, size_t bytes);

#endif
