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

    CLUE_RAN,       /* in the step that went wrong */
    CLUE_RAN_FIRST, /* and never before */
    CLUE_RAN_LATE,  /* shortly before it showed */
    CLUE_COMMON,    /* the log of the share of the wrong steps of all runs that it ran in */
    CLUE_TELLING,   /* the log of the share of the steps that it ran in that went wrong */
    CLUE_BESIDE,    /* in a function that wrote the bad word or its partner, or called for that */
    CLUE_SERVES,    /* called from such a line, and stores nothing */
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

struct testimony {
    const struct scan *scan;
    const struct fault *cause; /* or NULL */
    bool is_unrelated;         /* only the steps before its cause count */
};

/* Clues for every line of the map, for the caller to free. The first run is the one to explain. */
struct clues *gather_clues(const struct code_map *map, const struct testimony *runs, size_t count);

/* The site at which a step that did not return came to a stop, or else NO_SITE. */
uint32_t stopping_site(const struct tape *tape, const struct step *step);

#endif
