/* Something that was wrong in a watched run, and the sites that had a hand in it. */
#ifndef DRIVER_FAULT_H
#define DRIVER_FAULT_H

#include "driver/watch/history.h"

/* Of several in one step, the earlier kind is the likelier cause. */
enum fault_kind {
    FAULT_NONE,

    /* Seen as they happen. */
    FAULT_STALE_STATIC,
    FAULT_WROTE_PAYLOAD,
    FAULT_WROTE_OUTSIDE,

    FAULT_LONG_COPY, /* one of the following, which a copy into the new block has caused */

    /* Seen after a step, if the layout is known. */
    FAULT_CRAMPED,
    FAULT_NO_HEADER,
    FAULT_TOO_SMALL,
    FAULT_MARKED_FREE,
    FAULT_BAD_SIZE,
    FAULT_COVERS_LIVE,
    FAULT_END_MARK,
    FAULT_FOOTER,
    FAULT_STILL_USED,
    FAULT_NEIGHBOUR_BIT,
    FAULT_BAD_ROOT,
    FAULT_BAD_LINK,
    FAULT_LOOP,
    FAULT_NO_WAY_BACK,
    FAULT_UNLISTED,
    FAULT_UNMERGED,

    /* Worked out from the failure itself. */
    FAULT_BAD_READ,
    FAULT_SHORT_COPY,
    FAULT_LOST_DATA,
    FAULT_LIBC_POINTER,
    FAULT_REJECTED,
    FAULT_BARE,
    FAULT_UNSEEN, /* the watched build does not fail */
    FAULT_KINDS,
};

enum { FEEDERS = 3, ODD_STORES = 3 };

struct fault {
    enum fault_kind kind;
    struct step step;
    uint32_t event; /* at which it showed, or the step's last */
    bool matters;   /* it is grave in itself, or the bad word was read before it was mended */

    size_t block, other; /* the blocks concerned, or 0 */
    uint64_t word;       /* the address of the bad word, or 0 */
    struct word held;    /* what that was */
    uint64_t found, wanted;
    int detail; /* depends on the kind: see report_fault.c */

    /* Events, or NO_EVENT. */
    uint32_t partner;     /* wrote what the bad word disagrees with */
    uint32_t sibling;     /* wrote the word next to it, which is where its own store may belong */
    uint32_t reader;      /* read the bad word next */
    uint32_t junk_reader; /* first read a word in the step that was not the allocator's */
    uint32_t growth;      /* last grew the heap */
    uint32_t feeders[FEEDERS];   /* wrote what was read just before */
    uint32_t strays[ODD_STORES]; /* stores of the step to where no tag or link is */
};

static inline bool is_heap_fault(enum fault_kind kind)
{
    return kind >= FAULT_CRAMPED && kind <= FAULT_UNMERGED;
}

/* One that has only its kind, its step and its word. */
struct fault new_fault(const struct history *history, enum fault_kind kind, uint64_t word);

#endif
