/* What speaks for each statement being the mistake, as numbers for the ranking. */
#ifndef DRIVER_CLUES_H
#define DRIVER_CLUES_H

#include "chain.h"
#include "fact.h"

/* The first are one for each deed and link. */
enum clue {
    CLUE_TELLING = RANKED_DEEDS * LINKS, /* log of the share of its steps that went wrong */
    CLUE_COMMON,                         /* log of the share of the wrong steps that it ran in */
    CLUE_RAN,                            /* in the step that went wrong */
    CLUE_FRESH,                          /* how soon after its first time the runs went wrong */
    CLUE_ALWAYS_BEFORE, /* log of the share of the runs in which it had run by then */
    CLUE_WARNED,
    CLUE_ADDS,
    CLUE_IS_CONDITION,
    CLUE_IS_RETURN,
    CLUE_IS_MACRO,
    CLUE_IN_INIT,
    CLUE_IS_LAST,
    CLUE_SIZES,
    CLUE_FRESH_FUNCTION,
    CLUE_TELLING_FUNCTION,
    CLUE_BESIDE,
    CLUE_ENDS_CALL,
    CLUES,
};

/* The same clue means more after one kind of fault than after another. */
enum situation { BAD_TAG, BAD_AMOUNT, BAD_LIST, BAD_ADDRESS, BAD_OTHERWISE, SITUATIONS };
enum situation situation_of(enum fault_kind kind);

struct clues {
    const struct statement *statement;
    float of[CLUES];
    struct fact
        facts[CLUE_WARNED + 1]; /* those of the run to explain; the rest have no statement */
};

/* The weights, in tenths. `make weights` writes them into weights.c. */
extern const signed char CLUE_TENTHS[CLUES][SITUATIONS];

/* For each statement of the map, for the caller to free. The first scan is the one to explain. */
struct clues *gather_clues(const struct scan *scans, size_t count, const struct layout *layout);

#endif
