/* What a few requests of our own show of an allocator's design, and of where its parts are. */
#ifndef INSPECT_INSPECTION_H
#define INSPECT_INSPECTION_H

#include "design.h"
#include "habits.h"
#include "inspect/watch/study.h"

enum part { PART_SEARCH, PART_PLACE, PART_FOOTER, PART_FREE, PART_GROWTH, PART_COPY, PARTS };

enum { CROWD = 200 }; /* of the blocks that a search is tried among */

struct inspection {
    struct design design; /* its lengths and steps; its padding is the one below */
    uint16_t padding[LARGEST_PROBED + 1];
    uint64_t usual_step; /* where the design has the least */
    bool habits[HABITS];
    bool is_too_small, lacks_realloc; /* the first for our requests */

    /* These need the watched build, and are 0 or NULL without it. */
    uint32_t footer;                             /* its bytes, if used blocks have one */
    uint32_t reads_among_used, reads_with_holes; /* by one malloc that finds nothing */
    const struct statement *parts[PARTS];
};

static inline bool walks_used_blocks(const struct inspection *inspection)
{
    return inspection->reads_among_used >= CROWD;
}

static inline bool walks_small_holes(const struct inspection *inspection)
{
    return inspection->reads_with_holes >= CROWD;
}

static inline bool merges_both_ways(const struct inspection *inspection)
{
    return inspection->habits[HABIT_MERGES_NEXT] && inspection->habits[HABIT_MERGES_PREVIOUS];
}

/* The job is one that the allocator passes. False if it does not pass our requests. */
bool inspect(struct inspection *inspection, struct study *study, const struct job *job);

#endif
