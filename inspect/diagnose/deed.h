/* A suspect is a statement with what it was seen to do, its deed, which a student can check. */
#ifndef INSPECT_DEED_H
#define INSPECT_DEED_H

#include "inspect/watch/flow.h"

/* The comments say what the numbers are. */
enum deed {
    /* These are clues for the ranking, and so is what leads to them. */
    DEED_WROTE,         /* the bad word */
    DEED_WROTE_EARLIER, /* the step */
    DEED_WROTE_PARTNER,
    DEED_READ_OTHER,           /* the header of that block */
    DEED_FAILED,               /* it made the access, or returned the result */
    DEED_STORED,               /* a word of the chain: its place there */
    DEED_WROTE_BESIDE,         /* a word that was not written: the offset */
    DEED_WROTE_OTHER_BAD_WORD, /* a word of another fault: the offset */
    DEED_LEFT,                 /* its function, with the bad word as it was before the step */
    RANKED_DEEDS,

    DEED_TELLS = RANKED_DEEDS, /* the steps that it ran in, and how many of those went wrong */
    DEED_WARNED,
    DEED_LOADED, /* as DEED_STORED */
    DEED_CURES,  /* an edit of it does */
    DEED_SET_LOCAL,
    DEED_STORED_AT, /* the offset */
    DEED_CHOSE,
    DEED_ADDED,        /* the size with a flag in it */
    DEED_TAGGED_ASIDE, /* the offset, and that of the footer */
    DEED_SET_OFFSET,   /* the heap's new size */
    DEED_LEFT_STATIC,
    DEED_NEVER_SET, /* a static of the chain: its place there */
    DEED_LET_PASS,  /* a NULL */
    DEED_ENDS_FREE,
    DEED_SKIPPED, /* the line that sets the local */
    DEED_TOOK,    /* the bytes that the heap grew by, and its size before */
    DEED_TOOK_NOTHING,
    DEED_REJECTED,  /* the heap, as part of the checker */
    DEED_USED_LAST, /* a static of the chain, in the call that set it: its place there */
};

/* How a statement leads to the one that did the deed. */
enum relation { LINK_NONE, LINK_FEEDS, LINK_DEFINES };

struct suspect {
    const struct statement *statement;
    enum deed deed;
    uint64_t number, second_number;
    const char *text; /* a variable's name, a warning, or the words for an edit */

    enum relation link;
    const struct statement *doer; /* if there is a link */
    const char *variable;         /* that it set or passed for the doer, or NULL */
};

#endif
