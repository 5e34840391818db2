/* Something that was wrong in a watched run, and the events that had a hand in it. */
#ifndef INSPECT_FAULT_H
#define INSPECT_FAULT_H

#include "inspect/watch/path.h"
#include "launch/report/failure_report.h"
#include "picture.h"

/* Of several at one event, the earlier kind is the likelier cause. The comments name the data. */
enum fault_kind {
    FAULT_NONE,

    /* Seen as they happen. */
    FAULT_STALE_STATIC,
    FAULT_NO_RETURN,
    FAULT_UNSET_LOCAL,    /* local */
    FAULT_STORES_OVERLAP, /* access */
    FAULT_WROTE_PAYLOAD,  /* access, block */
    FAULT_WROTE_OUTSIDE,  /* access */

    /* The same, but they count only if a worse one in the same request depends on them. */
    FAULT_ODD_ADDRESS, /* access */
    FAULT_JUNK_READ,   /* access */

    FAULT_LONG_COPY, /* copy; one of the following, which a copy into the new block has caused */

    /* Seen after a request, if the layout held before it. All have block, and most have other. */
    FAULT_CRAMPED, /* needed */
    FAULT_TOO_SMALL,
    FAULT_NO_HEADER,
    FAULT_MARKED_FREE,
    FAULT_ZERO_SIZE,
    FAULT_ODD_SIZE,
    FAULT_PAST_END,
    FAULT_COVERS_LIVE,
    FAULT_END_MARK,
    FAULT_FOOTER,
    FAULT_STILL_USED,
    FAULT_USED_BIT,
    FAULT_SMALLEST_BIT,
    FAULT_BAD_ROOT, /* pointer */
    FAULT_BAD_LINK, /* pointer */
    FAULT_LOOP,
    FAULT_NO_WAY_BACK,
    FAULT_UNLISTED,
    FAULT_UNMERGED,

    /* Worked out from the failure itself. */
    FAULT_BAD_ACCESS, /* access */
    FAULT_RECURSION,
    FAULT_ENDLESS,
    FAULT_STOPPED,    /* failure */
    FAULT_BAD_RESULT, /* failure */
    FAULT_NEVER_REUSED,
    FAULT_OVERSIZED,
    FAULT_HEAP_FULL,
    FAULT_SHORT_COPY, /* copy */
    FAULT_LOST_DATA,  /* copy */
    FAULT_LIBC_POINTER,
    FAULT_REJECTED,
    FAULT_UNSEEN, /* the watched build does not fail */
    FAULT_KINDS,
};

struct fault {
    enum fault_kind kind;
    struct step step;
    uint64_t heap_start;
    size_t heap_size;
    uint32_t event; /* at which it showed, or the step's last */
    bool matters;   /* it is grave in itself, or the bad word was read before it was mended */

    uint64_t word;    /* the address of the bad word, or 0 */
    struct word held; /* what that was */
    uint32_t partner; /* the event that wrote what it disagrees with, or NO_EVENT */
    uint32_t reader;  /* the event that read it next, or NO_EVENT */

    const struct visit *last_visit; /* the return, loop or call at fault, if no event is */

    struct block_view block, other; /* as the picture has them; one that starts at 0 is none */
    union {
        struct event access;
        uint64_t needed; /* bytes */
        enum failure_kind failure;
        unsigned local; /* its place among the function's unset_locals */
        struct {
            enum target_kind kind;
            uint64_t offset;
            bool was_block; /* before the request */
        } pointer;
        struct {
            enum event_kind means; /* a copy, a fill, or a store that spoilt it */
            uint64_t done, needed, wrong_byte;
        } copy;
    };
};

typedef void fault_visitor(void *context, struct fault fault);

static inline bool is_oddity(enum fault_kind kind)
{
    return kind >= FAULT_ODD_ADDRESS && kind <= FAULT_JUNK_READ;
}

static inline bool is_heap_fault(enum fault_kind kind)
{
    return kind >= FAULT_CRAMPED && kind <= FAULT_UNMERGED;
}

static inline bool is_list_fault(enum fault_kind kind)
{
    return kind >= FAULT_BAD_ROOT && kind <= FAULT_UNLISTED;
}

static inline bool is_shortage(enum fault_kind kind)
{
    return kind >= FAULT_NEVER_REUSED && kind <= FAULT_HEAP_FULL;
}

/* One that has only its kind, its step and its word. */
static inline struct fault new_fault(const struct history *history, enum fault_kind kind,
                                     uint64_t word)
{
    return (struct fault){kind,
                          history->step,
                          history->heap.start,
                          history->heap_size,
                          history->step.end_event - 1,
                          .word = word,
                          .held = word_at(history, word),
                          .partner = NO_EVENT,
                          .reader = NO_EVENT};
}

#endif
