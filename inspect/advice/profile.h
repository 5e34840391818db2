/* Where a correct allocator's time goes, what its holes are, and whether it copies too much. */
#ifndef INSPECT_PROFILE_H
#define INSPECT_PROFILE_H

#include "inspect/watch/study.h"

enum { HOT_LINES = 5 };

struct hot_line {
    const struct code_line *line; /* good until the study plays again */
    uint64_t accesses;
};

struct profile {
    uint32_t requests; /* that were watched; fewer than the trace has, if time ran out */
    uint64_t accesses; /* to the heap */
    struct search_effort work;
    struct hot_line hot[HOT_LINES]; /* unused ones have no line */

    bool splits_holes; /* at the peak, into these and the rest */
    size_t free_blocks, never_given_back, unmerged;
};

/* Returns NULL, or why there is none. */
const char *make_profile(struct profile *profile, struct study *study,
                         const struct check_plan *plan, uint32_t peak_request, double seconds);

struct long_copy {
    const struct code_line *line;
    uint64_t length, old_size;
};

/* Whether a copy in that step really reads from another live block. */
bool find_long_copy(struct long_copy *copy, struct study *study, const struct check_plan *plan,
                    uint32_t step);

#endif
