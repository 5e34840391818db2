/* How much memory the allocator has, and is charged for, under each memory model. */
#ifndef DRIVER_USAGE_H
#define DRIVER_USAGE_H

#include "driver/subject/subject.h"
#include "driver/support/spans.h"

struct usage {
    size_t charged;         /* so far */
    size_t extent;          /* of the addresses in use */
    size_t depth;           /* the same, counted back from the end of a pool */
    uintptr_t address_bits; /* those that are set in any payload's address */
    double log_ratios;      /* the sum over the requests of log(live / held), if it is wanted */
};

bool usage_covers(enum memory_model model, const void *start, size_t size);

/* Call this after each step, with the offsets of the payload that it returned, if any. */
void usage_update(struct usage *usage, const struct subject *subject, struct span payload);
void usage_weigh_request(struct usage *usage, enum memory_model model, uint64_t live_bytes);

#endif
