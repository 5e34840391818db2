/* What speaks for each statement being the mistake, as numbers for the ranking. */
#ifndef INSPECT_CLUES_H
#define INSPECT_CLUES_H

#include "chain.h"
#include "deed.h"

/* The first are one for each ranked deed. */
enum clue {
    CLUE_FRESH = RANKED_DEEDS, /* how soon after its first time the runs went wrong */
    CLUE_IS_MACRO,
    CLUES,
};

struct clues {
    const struct statement *statement;
    bool has_run;
    float of[CLUES];
    struct suspect suspect; /* the weightiest from the run to explain; it may have no statement */
    struct suspect record;  /* how often it ran, and how often that went wrong */
};

/* `make weights` writes these into weights.c. */
extern const float CLUE_WEIGHTS[CLUES];

/* For each statement of the map, for the caller to free. The first scan is the one to explain. */
struct clues *gather_clues(const struct scan *scans, size_t count);

#endif
