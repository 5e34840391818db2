/* What a few requests of our own show of an allocator's design. */
#ifndef INSPECT_INSPECTION_H
#define INSPECT_INSPECTION_H

#include "design.h"
#include "habits.h"
#include "parts.h"

struct inspection {
    bool was_measured;    /* otherwise the design has generous lengths, and there are no habits */
    struct design design; /* its lengths and steps; its padding is the one below */
    uint16_t padding[LARGEST_PROBED + 1];
    uint64_t usual_step; /* where the design has the least */
    bool habits[HABITS];
    bool is_too_small, lacks_realloc; /* the first for our requests */
    bool is_prescribed;               /* its course sets the design, and the size of a step */

    /* What the rest of the grade asks for. */
    bool has_giant_heaps;    /* so that no size or link may be cut to 32 bits */
    unsigned static_limit;   /* above which points are taken off; or 0 */
    uint64_t costly_statics; /* the file's bytes of them, if they are above it; or 0 */

    /* These need the watched build, and are zeroed without it. */
    uint32_t footer; /* its bytes, if used blocks have one */
    struct parts parts;
};

static inline bool walks_used_blocks(const struct inspection *inspection)
{
    return inspection->parts.reads_among_used >= CROWD;
}

static inline bool walks_small_holes(const struct inspection *inspection)
{
    return inspection->parts.reads_with_holes >= CROWD;
}

static inline bool merges_both_ways(const struct inspection *inspection)
{
    return inspection->habits[HABIT_MERGES_NEXT] && inspection->habits[HABIT_MERGES_PREVIOUS];
}

static inline bool resizes_in_place(const struct inspection *inspection)
{
    return inspection->habits[HABIT_RESIZES_INTO_NEXT] && inspection->habits[HABIT_RESIZES_AT_END];
}

/* The job is one that the allocator passes. */
void inspect(struct inspection *inspection, struct study *study, const struct job *usual);

#endif
