/* The pool allocator of UW Tacoma's TCSS 333. */
#ifndef MALLOK_H
#define MALLOK_H

#include <stddef.h>

/* The course's test programs rely on these. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Describes one block of the pool. */
typedef struct node {
    char *start;
    int size;
    int is_free;
    struct node *next; /* the block that follows in memory */
} Node;

/* Does nothing if there is a pool already, size is not positive, or libc has no room. */
void create_pool(int size);

/* Exactly size bytes, not aligned. NULL if size is not positive, or there is no pool or no room. */
void *my_malloc(int size);

/* Ignores anything that is not a live block. */
void my_free(void *block);

/* Releases the pool and its list, whatever is still in use. */
void free_pool(void);

/* Prints every block on one line. */
void mallok_print_blocks(void);

#endif
