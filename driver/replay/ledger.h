/* The driver's own account of the live blocks and what they should hold. */
#ifndef DRIVER_LEDGER_H
#define DRIVER_LEDGER_H

#include "driver/trace/trace.h"
#include "failure.h"
#include "occupancy.h"

struct live_block {
    unsigned char *payload;
    size_t size;   /* 0 if the block is not live, or has no bytes */
    uint32_t seed; /* of its pattern, which survives realloc */
    uint32_t step; /* that last allocated or resized it */
};

/* For a heap whose addresses are none that the machine has, so that a bitmap will not do either. */
struct far_heap {
    void *(*copy)(void *to, const void *from, size_t size);
    void (*clear)(void); /* these four keep the live payloads */
    void (*add)(struct span payload);
    void (*remove)(struct span payload);
    bool (*overlaps)(struct span payload);
};

struct ledger {
    struct live_block *blocks;
    uint32_t block_count;
    unsigned char *heap;
    uint64_t live_bytes;
    struct occupancy occupancy;
    const struct far_heap *far; /* in its place, or NULL */
};

void ledger_init(struct ledger *ledger, uint32_t block_count, unsigned alignment,
                 const struct far_heap *far);
void ledger_free(struct ledger *ledger);

/* The entry must be empty, and the payload aligned and inside the heap. */
void ledger_add(struct ledger *ledger, uint32_t block, struct live_block entry);
void ledger_remove(struct ledger *ledger, uint32_t block);
bool ledger_overlaps(const struct ledger *ledger, struct span span);

struct block_note ledger_note(const struct ledger *ledger, uint32_t block);

/* The live block that overlaps span, or else lies nearest. NULL_BLOCK if none is live. */
uint32_t ledger_nearest(const struct ledger *ledger, struct span span);

/* Fetches memory early, so that a request of a large trace costs no more than others. */
enum { PREFETCH_REACH = 16 }; /* so many must follow next */
void ledger_prefetch(const struct ledger *ledger, const struct request *next);

#endif
