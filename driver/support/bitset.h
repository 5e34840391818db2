/* A sparse set of numbers that finds the nearest member in a few steps, however far off it is. */
#ifndef DRIVER_BITSET_H
#define DRIVER_BITSET_H

#include <stddef.h>
#include <stdint.h>

enum { BITSET_MAX_LEVELS = 11 }; /* 64^11 > 2^64 */
static const size_t BITSET_NONE = SIZE_MAX;

/* A bit on one level says that a word on the level below is not zero. */
struct bitset {
    uint64_t *levels[BITSET_MAX_LEVELS];
    unsigned depth;
    size_t word_count;
};

/* An empty set for the numbers 0 to largest. Only the parts in use take memory. */
void bitset_init(struct bitset *set, size_t largest);
void bitset_free(struct bitset *set);

void bitset_add(struct bitset *set, size_t number);
void bitset_remove(struct bitset *set, size_t number);

/* The nearest member on that side of number, or BITSET_NONE. */
size_t bitset_at_or_after(const struct bitset *set, size_t number);
size_t bitset_before(const struct bitset *set, size_t number);

#endif
