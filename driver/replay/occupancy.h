/* Which parts of the heap hold live payloads. The cost of a call does not depend on their sizes. */
#ifndef DRIVER_OCCUPANCY_H
#define DRIVER_OCCUPANCY_H

#include <stdbool.h>

#include "driver/support/bitset.h"
#include "driver/support/spans.h"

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

/* The stretch between payloads that offset lies in. Its end is SIZE_MAX if none follows. */
struct span occupancy_gap_at(const struct occupancy *occupancy, size_t offset);

#endif
