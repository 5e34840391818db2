/* The blocks of the heap at one moment, found by following the layout. */
#ifndef INSPECT_WALK_H
#define INSPECT_WALK_H

#include "history.h"
#include "layout.h"

/* Why the chain of headers does not go on from a block. The walk resumes at the next live one. */
enum defect {
    DEFECT_NONE,
    DEFECT_NO_HEADER,
    DEFECT_ZERO_SIZE,
    DEFECT_TOO_SMALL, /* for its payload */
    DEFECT_MISALIGNED,
    DEFECT_PAST_END,
    DEFECT_COVERS_LIVE,
};

struct block {
    size_t start;
    uint64_t length;
    struct word header;
    uint32_t owner; /* the live block of the trace, or NULL_BLOCK */
    size_t request; /* its size */
    bool is_used;   /* by its flag, or without one, by being live */
    bool follows;   /* the block before it in the walk is its neighbour */
    bool is_listed;
    enum defect defect;
};

/* Starts out zeroed, and may be used again. */
struct walk {
    const struct history *history;
    const struct layout *layout;
    struct block *blocks;
    size_t count, capacity;
    size_t end;    /* where a payload would follow the last block, if the chain gets there; or 0 */
    bool is_whole; /* it follows a layout from the first block to the end, with no defect */
};

/* Without a layout, the blocks are just the live payloads. */
void walk_heap(struct walk *walk, const struct history *history, const struct layout *layout);
void walk_free(struct walk *walk);

/* The last block that starts at or before offset, or NULL. */
struct block *block_before(const struct walk *walk, uint64_t offset);

bool flag_is_true(const struct history *history, struct flag flag, size_t block);

static inline uint64_t header_address(const struct walk *walk, size_t block)
{
    return walk->history->heap.start + block - walk->layout->header;
}

/* 0 if the layout gives this block none. */
uint64_t footer_address(const struct walk *walk, const struct block *block);

#endif
