/* Sets of stretches of offsets. */
#ifndef LAUNCH_SPANS_H
#define LAUNCH_SPANS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/replay/occupancy.h"

/* In order, and merged where they touch. Starts out zeroed. */
struct span_set {
    struct span *spans;
    size_t count, capacity;
};

/* How many records start at or before offset. They are sorted by their first member, a size_t. */
static inline size_t count_starts_up_to(uint64_t offset, const void *records, size_t count,
                                        size_t record_size)
{
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        const size_t *start = (const void *)((const char *)records + middle * record_size);
        if (*start <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* No part of span may be in the set yet. */
void span_set_add(struct span_set *set, struct span span);

/* All of span must be in the set. */
void span_set_remove(struct span_set *set, struct span span);

bool span_set_overlaps(const struct span_set *set, struct span span);
bool span_set_covers(const struct span_set *set, struct span span);

#endif
