/* Plays a trace as an allocator of a given design would, with numbers in place of memory. */
#ifndef INSPECT_MODEL_H
#define INSPECT_MODEL_H

#include "breakdown.h"
#include "design.h"
#include "driver/score/score.h"

/* A trace that the allocator has passed. */
struct sample {
    const struct result *result;
    struct trace *trace;
    struct placement *placements;
};

enum cost {
    COST_REQUESTS, /* with the upkeep of the lists, as so many more */
    COST_VISITS,   /* of blocks, by searches */
    COST_COPIED,   /* bytes */
    COSTS,
};

struct forecast {
    uint64_t heap_size, largest_copy;
    uint32_t agreed; /* requests before the first that the allocator placed elsewhere */
    double costs[COSTS];
};

/* Of the first count requests. */
struct forecast play_model(const struct design *design, const struct sample *sample,
                           uint32_t count);

#endif
