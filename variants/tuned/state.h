/* The tuned allocator's parameters, its tables, and the few statics that lead to them. */
#ifndef TUNED_STATE_H
#define TUNED_STATE_H

#include "../common.h"

/* The policies. `make bench-ablation` turns each off in turn. */
enum {
    /* With fewer blocks than this, one bin is fast enough and the tables would be waste. */
    TABLE_THRESHOLD = 40,
    /* Requests up to this size are cached from then on. They are most of any program's. */
    CACHE_LIMIT = 256,
    /* Larger sizes repeat only among many blocks. With that many, they are cached up to a page. */
    WIDE_THRESHOLD = 1024,
    WIDE_CACHE_LIMIT = 4096,

    /*
     * Caches swing with the square root of the heap by chance alone. When they hold this many times
     * that root, they are emptied before the heap grows...
     */
    FLUSH_FACTOR = 40,
    /* ...and in a small heap already when they hold this fraction of it. */
    FLUSH_DIVISOR = 16,
    /* One cached block can keep large holes apart, so a request of this fraction does not wait. */
    LARGE_DIVISOR = 32,

    /* A refill makes this fraction of what its size has used so far, which bounds the waste... */
    BATCH_DIVISOR = 4,
    /* ...and no more bytes than this, by when the cost of the refill is well spread. */
    BATCH_BYTES = 2048,

    /* Above this size, a tag costs less than the unused slots of a run do. */
    SLOT_LIMIT = 128,
    /* Runs are made of pages: small enough for a rare size, large enough for a small map. */
    RUN_PAGE = 512,
    /* Roughly what a run loses to being aligned and to its bookkeeping. */
    RUN_WASTE = 128,
    /* A run with no more than this fraction of its slots in use is broken up, if it can be. */
    SPARSE_DIVISOR = 4,

    /* A poor fit wastes in proportion to size, so a search gets one more look for every so much. */
    BYTES_PER_LOOK = 512,
    MAX_LOOKS = 16,
    /* Holes of this fraction of the heap are few enough to be compared by address. */
    GREAT_HOLE_DIVISOR = 64,

    /* A block that is copied to grow gains at least this fraction, so that copying stays linear. */
    HEADROOM_DIVISOR = 16,
};

enum {
    GRANULE = ALIGNMENT,
    HALF_GRANULE = GRANULE / 2,
    TAG_BYTES = sizeof(uint32_t),
    SLOT_GRANULES = SLOT_LIMIT / GRANULE,
    BIN_COUNT = 64, /* one bit each in a word */
    /* cache.h numbers the lists. The last comes after the one that the limit itself needs. */
    LAST_LIST = (CACHE_LIMIT + GRANULE) / HALF_GRANULE + 1,
    WIDE_LAST_LIST = (WIDE_CACHE_LIMIT + GRANULE) / HALF_GRANULE + 1,
    ROUTE_STEP = TAG_BYTES, /* requests that differ by less are served alike */
    ROUTE_COUNT = CACHE_LIMIT / ROUTE_STEP,
};

/* A place in the heap, as an offset: half the size of a pointer. 0 is no block. */
typedef uint32_t ref_t;

/* A node of a doubly linked list. The first one's previous is the place of the list's head. */
struct links {
    ref_t next, previous;
};

/* The slots of one size. */
struct slot_class {
    ref_t open_runs; /* a list of those with a free slot */
    uint32_t pages;  /* in all its runs */
};

/* One ordinary block holds these, then the heads of the cache lists, then the map. */
struct tables {
    ref_t bins[BIN_COUNT];
    struct slot_class classes[SLOT_GRANULES];
    uint8_t routes[ROUTE_COUNT]; /* the list for each size of request */
    uint8_t demand[LAST_LIST];   /* roughly, the blocks that each list has handed out */
};

/* At the very start of the heap: what stands in for the tables until they pay off. */
struct preamble {
    ref_t pending;
    ref_t no_block; /* takes the stores to the previous link of block 0, which saves a branch */
    ref_t bin;
};

static struct {
    char *base;
    ref_t *lists;
    const uint8_t *map;
    size_t map_end;       /* the index of the map's last entry, which is always 0 */
    size_t request_limit; /* CACHE_LIMIT, or 0 without the tables */
    size_t last_list;     /* 0 without the tables */
    uint64_t filled_bins;
    uint32_t last_bin; /* 0 without the tables */
    ref_t bins;
    ref_t top; /* from here to the end the heap is free, and has no tags */
    ref_t end;
    uint32_t cached; /* the sum of the list numbers of all blocks on lists */
    uint32_t blocks; /* roughly, the live ones of sizes that have no list */
} heap;

static inline void *at(size_t ref)
{
    return heap.base + ref;
}

static inline size_t offset_of(const void *address)
{
    return (size_t)((const char *)address - heap.base);
}

static inline ref_t ref_of(const void *address)
{
    return (ref_t)offset_of(address);
}

static inline bool has_tables(void)
{
    return heap.last_bin != 0;
}

static inline struct tables *tables(void)
{
    return (struct tables *)heap.lists - 1;
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline uint32_t min32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* Hides where a value came from, so the compiler cannot turn a choice between two into a branch. */
static inline size_t opaque(size_t value)
{
    __asm__("" : "+r"(value));
    return value;
}

#endif
