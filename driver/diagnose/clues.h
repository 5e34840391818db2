/* What speaks for each source line being the mistake. */
#ifndef DRIVER_CLUES_H
#define DRIVER_CLUES_H

#include "driver/watch/code_map.h"
#include "scan.h"

/* Those that come in threes are for the line itself, for its caller, and for the callers above. */
enum clue {
    CLUE_WROTE, /* the bad word, in the step that went wrong */
    CLUE_WROTE_1,
    CLUE_WROTE_2,
    CLUE_WROTE_EARLIER,
    CLUE_WROTE_EARLIER_1,
    CLUE_WROTE_EARLIER_2,
    CLUE_PARTNER, /* wrote what that word disagrees with */
    CLUE_PARTNER_1,
    CLUE_PARTNER_2,
    CLUE_SIBLING, /* wrote the word beside it */
    CLUE_SIBLING_1,
    CLUE_SIBLING_2,
    CLUE_JUNK, /* read a word that was not its own */
    CLUE_JUNK_1,
    CLUE_JUNK_2,
    CLUE_ALSO, /* had a hand in another fault of the run, or in its end */
    CLUE_ALSO_1,
    CLUE_ALSO_2,
    CLUE_ROOTS, /* set a static, in the step that went wrong */
    CLUE_ROOTS_1,
    CLUE_ROOTS_2,
    CLUE_READ, /* the bad word */
    CLUE_READ_1,
    CLUE_READ_2,
    CLUE_STOPPED, /* the step that went wrong got no further */
    CLUE_STOPPED_1,
    CLUE_STOPPED_2,
    CLUE_FED, /* wrote what was read just before */
    CLUE_FED_1,
    CLUE_FED_2,
    CLUE_STRAY, /* stored where no tag or link is */
    CLUE_STRAY_1,
    CLUE_STRAY_2,
    CLUE_FUTILE, /* stored what was overwritten unread, or overwrote it */
    CLUE_FUTILE_1,
    CLUE_FUTILE_2,
    CLUE_GREW, /* the heap */
    CLUE_GREW_1,
    CLUE_GREW_2,
    CLUE_STORES, /* anything, in the step that went wrong */
    CLUE_STORES_1,
    CLUE_STORES_2,

    CLUE_RAN,              /* in the step that went wrong */
    CLUE_RAN_FIRST,        /* and never before */
    CLUE_RAN_LATE,         /* shortly before it showed */
    CLUE_COMMON,           /* the log of the share of the wrong steps of all runs that it ran in */
    CLUE_TELLING,          /* the log of the share of the steps that it ran in that went wrong */
    CLUE_RAN_AT_END,       /* in the step that the run failed in */
    CLUE_FRESH,            /* how soon after its first time the runs failed */
    CLUE_FRESH_FUNCTION,   /* the most of that in its function */
    CLUE_TELLING_FUNCTION, /* the same for CLUE_TELLING */
    CLUE_ONE_WAY,          /* a condition whose branch never ran */
    CLUE_WARNED,           /* the compiler has a warning for its function */
    CLUE_WARNED_NAME,      /* and it mentions the name that the warning is about */
    CLUE_ALWAYS_BEFORE,    /* the log of the share of the failing runs that it ran in at all */
    CLUE_ENTRY_COMPUTES,   /* both of the two below */
    CLUE_SETS_NAME, /* assigns what a line with one of the first clues uses, or what that uses */
    CLUE_GUARDS,    /* a condition shortly above such a line */
    CLUE_DECIDES,   /* assigns what such a condition uses */
    CLUE_CALLED_FOR_NAME, /* in a function that one of these three calls */
    CLUE_LEAVES,          /* the last of its function to run in that step */
    CLUE_LEAVES_ENTRY,    /* and that is the function that the driver called */
    CLUE_ABOVE_BLAME,     /* a few lines above one with the first clues */
    CLUE_BELOW_BLAME,
    CLUE_USES_REQUEST, /* works something out from the size that was asked for */
    CLUE_BESIDE, /* in a function that wrote the bad word or its partner, or called for that */
    CLUE_SERVES, /* called from such a line, and stores nothing */
    CLUE_IN_INIT,
    CLUE_IN_ENTRY, /* in the function that the driver called */
    CLUE_CONDITION,
    CLUE_COMPUTES,
    CLUE_RETURNS,
    CLUES,
};

struct clues {
    double of[CLUES];
};

/* Clues for every line of the map, for the caller to free. The first run is the one to explain. */
struct clues *gather_clues(const struct code_map *map, const struct testimony *runs, size_t count);

/* The site at which a step that did not return came to a stop, or else NO_SITE. */
uint32_t stopping_site(const struct tape *tape, const struct step *step);

#endif
