/* A binary buddy allocator. */
#ifndef MYMALLOC_H
#define MYMALLOC_H

#include <stdint.h>

#ifndef MAX_ORDER
#define MAX_ORDER 12
#endif

#ifndef BUDDY_OWN_MEMORY
/* List n holds the free blocks of 2^n bytes by address. A block's first word links to the next. */
extern uint64_t *free_list_start[MAX_ORDER + 1];
#endif

/* 4 bytes past the start of a block. NULL if size is 0 or above 4092, or memory has run out. */
void *my_malloc(uint32_t size);

/* Ignores anything that is not a live block. */
void my_free(void *p);

/* Adds 4096 free bytes, aligned to 4096. Returns their address, or NULL if memory has run out. */
void *grow_heap(void);

/* Prints each list that is not empty, with offsets from the start of the heap. */
void buddy_print_lists(void);

#endif
