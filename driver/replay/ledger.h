/* The driver's own account of the live blocks and what they should hold. */
#ifndef DRIVER_LEDGER_H
#define DRIVER_LEDGER_H

#include "failure.h"
#include "occupancy.h"

struct live_block {
    unsigned char *payload;
    size_t size;   /* 0 if the block is not live, or has no bytes */
    uint32_t seed; /* of its pattern, which survives realloc */
    uint32_t step; /* that last allocated or resized it */
};

struct ledger {
    struct live_block *blocks;
    uint32_t block_count;
    unsigned char *heap;
    uint64_t live_bytes;
    struct occupancy occupancy;
    struct span_set spans; /* in its place, for a sparse heap */
};

void ledger_init(struct ledger *ledger, uint32_t block_count, size_t heap_limit,
                 unsigned alignment);
void ledger_free(struct ledger *ledger);

/* The entry must be empty, and the payload aligned and inside the heap. */
void ledger_add(struct ledger *ledger, uint32_t block, struct live_block entry);
void ledger_remove(struct ledger *ledger, uint32_t block);
bool ledger_overlaps(const struct ledger *ledger, struct span span);

struct block_note ledger_note(const struct ledger *ledger, uint32_t block);

/* The live block that overlaps span, or else lies nearest. NULL_BLOCK if none is live. */
uint32_t ledger_nearest(const struct ledger *ledger, struct span span);

#endif
