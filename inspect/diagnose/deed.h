/* A suspect is a statement with what it was seen to do, its deed, which a student can check. */
#ifndef INSPECT_DEED_H
#define INSPECT_DEED_H

#include "inspect/watch/flow.h"

/* The comments say what the numbers are. */
enum deed {
    /* These are clues for the ranking. */
    DEED_WROTE,         /* the bad word */
    DEED_WROTE_EARLIER, /* the step */
    DEED_WROTE_PARTNER,
    DEED_FAILED, /* it made the access, or returned the result */
    DEED_STORED, /* a word of the chain: its place there */
    RANKED_DEEDS,

    DEED_TELLS = RANKED_DEEDS, /* the steps that it ran in, and how many of those went wrong */
    DEED_REPAIRS,              /* an edit of it does */
    DEED_WROTE_BESIDE,         /* a word that was not written: the offset */
    DEED_ADDS,                 /* it is a macro that gives the address */
    DEED_SET_LOCAL,
    DEED_SET_LENGTH,
    DEED_SET_SIZE,
    DEED_HANDED_OUT,  /* the block; for a pointer of the chain, one more than its place there */
    DEED_MERGED,      /* the block that is gone */
    DEED_UNLINKED,    /* either block, whose links its function read */
    DEED_LET_THROUGH, /* a block that is too small */
    DEED_LEFT_USED,
    DEED_LEFT_STATIC,
    DEED_TOOK, /* the bytes that the heap grew by, and its size before */
    DEED_TOOK_NOTHING,
    DEED_REJECTED, /* the heap, as part of the checker */
};

struct suspect {
    const struct statement *statement;
    enum deed deed;
    uint64_t number, second_number;
    const char *text; /* a variable's name, or the words for an edit */
};

#endif
