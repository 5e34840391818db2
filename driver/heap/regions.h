/* The simulated heap, handed out in pieces that need not be adjacent. New memory is zero. */
#ifndef DRIVER_REGIONS_H
#define DRIVER_REGIONS_H

#include <stdbool.h>
#include <stddef.h>

/* Takes everything back. */
void regions_reset(void);

/* These return NULL if there is no room. The second uses released pages again. */
void *regions_append(size_t size);
void *regions_take(size_t size);

/* Leaves a gap before the next piece to be appended. A closed one faults, if it is whole pages. */
enum gap { GAP_OPEN, GAP_CLOSED };
void regions_skip(size_t size, enum gap gap);

/* Whole pages that are held. They fault until they are taken again. */
void regions_release(void *start, size_t size);

bool regions_hold(const void *start, size_t size);
size_t regions_size(void);

#endif
