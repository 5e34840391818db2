/* Stretches of offsets, and sets of them. */
#ifndef DRIVER_SPANS_H
#define DRIVER_SPANS_H

#include <stdbool.h>
#include <stddef.h>

/* From start up to, but not including, end. */
struct span {
    size_t start, end;
};

/* In order, and merged where they touch. Starts out zeroed. */
struct span_set {
    struct span *spans;
    size_t count, capacity;
};

/* No part of span may be in the set yet. */
void span_set_add(struct span_set *set, struct span span);

/* All of span must be in the set. */
void span_set_remove(struct span_set *set, struct span span);

bool span_set_covers(const struct span_set *set, struct span span);

#endif
