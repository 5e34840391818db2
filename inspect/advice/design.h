/* The choices that make up a textbook allocator, as far as they bear on its score. */
#ifndef INSPECT_DESIGN_H
#define INSPECT_DESIGN_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/support/support.h"

enum { LARGEST_PROBED = 512 }; /* request whose block was measured */

enum { LEAST_BLOCK = 16 }; /* that advice goes down to */

/* In which a search meets the free blocks. */
enum order { ORDER_ADDRESS, ORDER_LIFO, ORDER_FIFO, ORDERS };

/* With a rover, a search goes on from where the last one ended. */
enum rover {
    NO_ROVER,
    ROVER_STAYS,
    ROVER_TO_MERGED, /* a block that is merged draws the rover to it */
    ROVER_TO_FREED,  /* and here any that is freed */
    ROVERS,
};

enum classes { NO_CLASSES, CLASSES_FROM_POWERS, CLASSES_UP_TO_POWERS }; /* of two */

enum merging { MERGES_BOTH, MERGES_NEXT, MERGES_NONE };

/* What realloc does before it moves a block. */
enum resizing {
    RESIZE_KEEPS = 1, /* a block that is large enough */
    RESIZE_TAKES_NEXT = 2,
    RESIZE_TRIMS = 4,
    RESIZE_AT_END = 8,   /* it grows the heap behind the last block */
    RESIZE_EXACTLY = 16, /* and then by no more than is missing */
    RESIZE_TAKES_PREVIOUS = 32,
    RESIZINGS = 64,
};

struct design {
    uint32_t unit;           /* of which each block's length is a multiple */
    uint32_t overhead;       /* the tags of a used block */
    uint32_t smallest;       /* block */
    const uint16_t *padding; /* what a request of each probed size gets on top of that */
    uint32_t slot_limit;     /* requests up to this size share one block's tags; or 0 */

    uint64_t start;            /* the offset of the first payload */
    uint64_t first_step, step; /* what the initialization takes, and the least growth later */
    bool grows_by_shortfall;   /* a free block at the end counts towards what is needed */

    bool reuses;
    uint32_t least_rest; /* that is split off; UINT32_MAX for none */
    enum merging merging;
    int32_t far_end; /* blocks this long or longer are cut from the far end; if negative, shorter */

    enum order order;
    enum rover rover;
    enum classes classes;
    bool takes_best;
    bool walks_all;    /* a search also passes the used blocks */
    bool chains_least; /* free blocks of LEAST_BLOCK are on a singly linked list of their own */
    unsigned resizing;
};

static inline uint64_t block_length(const struct design *design, uint64_t size)
{
    return larger(design->smallest, align_up(size + design->overhead, design->unit)) +
           (design->padding && size <= LARGEST_PROBED ? design->padding[size] : 0);
}

/*
 * A gap between two payloads that surely has room for that request. It also holds the tags of both
 * neighbours, and the one before may end in padding and in a rest that was too small to split off.
 */
static inline uint64_t room_for(const struct design *design, uint64_t size)
{
    return block_length(design, size) + design->overhead + 2 * (uint64_t)design->smallest;
}

#endif
