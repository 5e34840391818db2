/* Blocks that are mapped on their own, and go back to the system when freed. No lock is needed. */
#ifndef PRELOAD_MAPPED_H
#define PRELOAD_MAPPED_H

#include <stddef.h>

/* Zeroed. alignment is a power of two, at least 16. NULL if the system refuses. */
void *mapped_allocate(size_t size, size_t alignment);
void mapped_free(void *payload);

/* NULL, with the block intact, if the system refuses. */
void *mapped_resize(void *payload, size_t size);
size_t mapped_usable_size(const void *payload);

#endif
