/* Ranks the statements by their clues, for where no rule names the line. */
#ifndef INSPECT_SUSPECTS_H
#define INSPECT_SUSPECTS_H

#include "clues.h"
#include "rules.h"

/* Names a file for the clues of the first cause, from which `make weights` learns. */
static const char CLUES_VARIABLE[] = "MDRIVER_CLUES";

struct ranking {
    struct clues *clues;
    float *chances; /* they add up to 1 */
    size_t count;
};

/* The first scan is the one to explain, and has a cause. */
struct ranking rank_statements(const struct scan *scans, size_t count);
void ranking_free(struct ranking *ranking);

/* Whether they are within a few lines of each other; and the same for any of the suspects. */
bool are_near(const struct statement *a, const struct statement *b);
bool is_covered(const struct suspects *suspects, const struct statement *statement);

/* A function that works for most of its callers is not at fault. Adds the call for which it fails.
 */
void add_telling_caller(struct suspects *suspects, const struct ranking *ranking,
                        const struct visit *visit);

/* Adds the statements that have a deed, the likeliest first. */
void add_likely(struct suspects *suspects, const struct ranking *ranking);

#endif
