/* Which parts of the heap hold live payloads. The cost of a call does not depend on their sizes. */
#ifndef DRIVER_OCCUPANCY_H
#define DRIVER_OCCUPANCY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WORD_BITS = 64, BITSET_MAX_LEVELS = 11 }; /* 64^11 > 2^64 */

/*
 * A set of numbers that finds the nearest member in a few steps, however far off it is. A bit on
 * one level says that a word on the level below is not zero. Only the parts in use take memory.
 */
struct bitset {
    uint64_t *levels[BITSET_MAX_LEVELS];
    unsigned depth;
    size_t word_count;
};

static const size_t BITSET_NONE = SIZE_MAX;
size_t bitset_at_or_after(const struct bitset *set, size_t number);

/* Heap offsets from start up to, but not including, end. */
struct span {
    size_t start, end;
};

/* Payloads are aligned, so no two share a word. Each marks its first and its last. */
struct occupancy {
    struct bitset firsts, lasts;
    unsigned word_shift;
};

void occupancy_init(struct occupancy *occupancy, size_t heap_limit, unsigned alignment);
void occupancy_free(struct occupancy *occupancy);

/* These take spans that are not empty and are aligned. */
void occupancy_add(struct occupancy *occupancy, struct span payload);
void occupancy_remove(struct occupancy *occupancy, struct span payload);
bool occupancy_overlaps(const struct occupancy *occupancy, struct span payload);

/* Starts loading what a later call for this offset will need. */
void occupancy_prefetch(const struct occupancy *occupancy, size_t offset);

#endif
