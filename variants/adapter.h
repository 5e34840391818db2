/* What the adapters of the classroom allocators share. */
#ifndef VARIANTS_ADAPTER_H
#define VARIANTS_ADAPTER_H

#include "common.h"

/* The classroom interfaces take sizes as int. This leaves room for their overheads. */
#define MAX_ADAPTED_SIZE (INT_MAX - 4095)

/* Grows the heap until it has at least this many bytes from start on. */
static inline bool heap_reaches(const void *start, size_t bytes)
{
    size_t present = (size_t)((const char *)mem_heap_hi() + 1 - (const char *)start);
    return bytes <= present || extend_heap(bytes - present);
}

/* Takes room for tables, and ends the heap at a multiple of the alignment less offset. */
static inline char *start_heap(size_t tables, size_t offset)
{
    uintptr_t end = (uintptr_t)mem_heap_hi() + 1 + tables + offset;
    return extend_heap(tables + -end % ALIGNMENT);
}

static inline bool is_in_heap(const void *address, size_t bytes)
{
    uintptr_t offset = (uintptr_t)address - (uintptr_t)mem_heap_lo();
    return offset <= mem_heapsize() && bytes <= mem_heapsize() - offset;
}

#ifndef ADAPTER_OWN_REALLOC
/* The adapter supplies this. */
static size_t usable_size(void *payload);

/* For the assignments that have none: a block stays while it is large enough and half used. */
void *mm_realloc(void *payload, size_t size)
{
    size_t old_size = payload ? usable_size(payload) : 0;
    if (size <= old_size && size > old_size / 2)
        return payload;
    void *moved = mm_malloc(size);
    if (!moved && size > 0)
        return size <= old_size ? payload : NULL;
    if (moved && payload)
        memcpy(moved, payload, size < old_size ? size : old_size);
    mm_free(payload);
    return moved;
}
#endif

#endif
