/*
 * Zeroed memory that the programs which we start can map too. It has to be kept in files, and a
 * grading platform limits their size, so it is made of as many as that takes.
 */
#ifndef LAUNCH_SHARED_MEMORY_H
#define LAUNCH_SHARED_MEMORY_H

#include <stddef.h>

struct shared_memory {
    void *start; /* NULL if it could not be had */
    size_t size;
    char *name; /* the descriptors of its files, in order, with spaces between */
};

struct shared_memory shared_memory_create(size_t size);

/* Maps what the program that started this one has created. NULL if the name is of no such thing. */
void *shared_memory_join(const char *name);

/* It may be all zeros. */
void shared_memory_free(struct shared_memory *memory);

#endif
