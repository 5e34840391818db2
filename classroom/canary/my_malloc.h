/* The allocator with canaries of Georgia Tech's CS 2110. */
#ifndef MY_MALLOC_H
#define MY_MALLOC_H

#include <stddef.h>
#include <stdint.h>

/* Packed, because sizes are not rounded and so a block may start at any address. */
typedef struct __attribute__((packed)) metadata {
    struct metadata *prev_addr, *next_addr;
    struct metadata *prev_size, *next_size;
    unsigned long size; /* of the whole block */
    unsigned long canary;
} metadata_t;

#define TOTAL_METADATA_SIZE (sizeof(metadata_t) + sizeof(unsigned long))
#define MIN_BLOCK_SIZE (TOTAL_METADATA_SIZE + 1)
#define CANARY_MAGIC_NUMBER 0xE629
#ifndef SBRK_SIZE
#define SBRK_SIZE 2048
#endif

enum my_malloc_err { NO_ERROR, OUT_OF_MEMORY, SINGLE_REQUEST_TOO_LARGE, CANARY_CORRUPTED };

/* Each of the four functions sets this. */
extern enum my_malloc_err my_malloc_errno;

/* The free blocks, by address and by size. Among equal sizes the newest comes first. */
extern metadata_t *address_list;
extern metadata_t *size_list;

/* NULL for size 0, which is no error. */
void *my_malloc(size_t size);

/* Changes nothing, and sets CANARY_CORRUPTED, if a canary is wrong or the block is free already. */
void my_free(void *ptr);

/* Always moves the block. On failure the old one stays. */
void *my_realloc(void *ptr, size_t size);

void *my_calloc(size_t nmemb, size_t size);

/* More memory, or NULL or (void *)-1. From my_sbrk.c, unless the program brings its own. */
void *my_sbrk(int increment);

#endif
