/* Stands in for the handout's header, with the block types of its different terms. */
#ifndef UMALLOC_H
#define UMALLOC_H

#include <stdbool.h>
#include <stdlib.h>

#define ALIGNMENT 16
#define ALIGN(size) (((size) + 15) & ~15)

typedef struct memory_block_struct {
    size_t block_size_alloc;
    struct memory_block_struct *next;
} memory_block_t;

typedef struct mem_block_header_struct {
    size_t block_metadata;
    struct mem_block_header_struct *next;
} mem_block_header_t;

#include "mm_prototypes.h"

#endif
