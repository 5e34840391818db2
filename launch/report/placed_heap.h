/* Goes through a trace again by where each block was placed, without the allocator. */
#ifndef LAUNCH_PLACED_HEAP_H
#define LAUNCH_PLACED_HEAP_H

#include "driver/replay/check.h"

struct placed_heap {
    const struct trace *trace;
    const struct placement *placements;
    struct span *payloads; /* by block; empty for one that is not live */
    uint64_t live;         /* bytes of them */
    uint32_t done;         /* requests */

    /* Of the last of those. */
    const struct request *request;
    struct span before, after; /* its block */
    size_t heap_before, heap_size;
};

struct placed_heap placed_heap_open(const struct trace *trace, const struct placement *placements);
void placed_heap_close(struct placed_heap *heap);

/* Takes the next request. False if there is none. */
bool placed_heap_advance(struct placed_heap *heap);

/* For maps: adds to each of the equal bands the share of it that span covers, times sign. */
void add_shares(double *bands, size_t band_count, size_t heap_size, struct span span, double sign);

#endif
