#ifndef HEAP_INFO_H
#define HEAP_INFO_H

#include <stdbool.h>
#include <stddef.h>

/* What the course's mm_checkheap returns. */
typedef struct {
    size_t num_allocated_chunks, num_free_chunks;
    size_t allocated_size, free_size;
} heap_info_t;

#endif
