/* The allocator under test. */
#ifndef MM_H
#define MM_H

#ifdef MM_INTERFACE
/* A course's file is being built, and expects that course's declarations. */
#include "mm_course.h"
#else

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Starts over on an empty heap, forgetting every block. Returns 0, or -1 if there is no room. */
int mm_init(void);

/* An aligned block of at least size bytes. NULL if size is 0 or there is no room. */
void *mm_malloc(size_t size);

/* Releases a live block. NULL is ignored. */
void mm_free(void *payload);

/*
 * Resizes a block and keeps the bytes that both sizes share. A NULL payload allocates; size 0 frees
 * and returns NULL. If there is no room it returns NULL and the old block stays as it was.
 */
void *mm_realloc(void *payload, size_t size);

/* A zeroed block of count * size bytes. NULL if that is 0, overflows or does not fit. */
void *mm_calloc(size_t count, size_t size);

/* Verifies every invariant. Names the first broken one on stderr, with the caller's line. */
bool mm_checkheap(int line);

#endif
#endif
