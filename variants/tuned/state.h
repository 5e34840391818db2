/* The tuned allocator's parameters, its tables, and the few statics that lead to them. */
#ifndef TUNED_STATE_H
#define TUNED_STATE_H

#include "../common.h"

/* A place in the heap, as an offset: half the size of a pointer. 0 is no block. */
typedef uint32_t ref_t;

enum {
    /* Blocks up to this size are cached. Larger ones are few, and too dear to leave idle. */
    CACHE_LIMIT = 544,
    /* The caches are emptied before the heap grows if they hold this fraction of it. */
    FLUSH_DIVISOR = 64,
    FLUSH_FLOOR = 1024,
    /* A refill carves at most this much, and at most this fraction of what the size has used. */
    BATCH_BYTES = 1024,
    BATCH_DIVISOR = 4,
    BATCH_HEAP = 256,
    BATCH_MAX = 8192,
    BATCH_MIN = 64,
    FLUSH_ROOT = 0,

    /* Above this many granules, a tag costs less than a run's unused slots do. */
    SLOT_GRANULES = 16,
    /* Runs are made of pages: small enough for a rare size, large enough for a small map. */
    PAGE_SIZE_LOG = 9,
    /* A size gets runs once its tags have wasted about what a half-empty run would. */
    RUN_THRESHOLD = 256,
    RUN_SCALE = 64,
    HOLES_FIRST = 1,

    /* A search settles for the best of this many blocks, so its cost is bounded. */
    FIT_CANDIDATES = 8,
    /* Rather than grow the heap, it looks at one block more for every so many bytes wanted. */
    BYTES_PER_PROBE = 32,

    /* A block that moves to grow gains at least this fraction, so copying stays linear. */
    HEADROOM_DIVISOR = 8,
    /* One that slides down leaves this fraction of the hole, so others need not go behind it. */
    SLIDE_GAP_DIVISOR = 16,

    /* With fewer blocks than this, one list is fast enough and the tables would be waste. */
    TABLE_THRESHOLD = 8,
};

enum {
    GRANULE = ALIGNMENT,
    BIN_COUNT = 64, /* one bit each in a word */
    LAST_LIST = 2 * CACHE_LIMIT / GRANULE + 1,
    LIST_COUNT = LAST_LIST + 1,
    ROUTE_STEP = 4, /* requests that differ by less than a tag are served alike */
    ROUTE_COUNT = CACHE_LIMIT / ROUTE_STEP,
    RUN_PAGE = 1 << PAGE_SIZE_LOG,
};

/* A node of a circular list. Each bin has one of its own as the head. */
struct ring {
    ref_t next, previous;
};

/* The slots of one size. */
struct slot_class {
    ref_t open_runs; /* a list of those with a free slot */
    uint32_t pages;  /* in all its runs */
};

struct tables {
    ref_t lists[LIST_COUNT];
    struct slot_class classes[SLOT_GRANULES];
    uint8_t demand[LIST_COUNT]; /* roughly, the blocks that each list has handed out */
    uint8_t routes[ROUTE_COUNT]; /* the list that serves each size of request */
    struct ring bins[BIN_COUNT];
};

/* Stands in for the tables, at the very start of the heap, until they pay off. */
struct small_tables {
    ref_t list;
    struct ring bin;
};

static struct {
    char *base;
    ref_t *lists; /* the start of the tables */
    const uint8_t *map;
    size_t request_limit; /* the largest request that a cache serves; 0 without tables */
    uint32_t map_end;     /* the index of the map's last entry, which is always 0 */
    uint32_t last_list;   /* 0 without tables */
    uint32_t last_bin;    /* likewise */
    uint32_t cached;      /* the sum of the list numbers of all blocks on lists */
    uint64_t filled_bins;
    ref_t bins;
    ref_t top; /* from here to the end the heap is free, and has no tags */
    ref_t end;
    uint32_t block_count; /* in use; it only counts until the tables exist */
} heap;

static inline void *at(size_t ref)
{
    return heap.base + ref;
}

static inline ref_t ref_of(const void *address)
{
    return (ref_t)((const char *)address - heap.base);
}

static inline struct tables *tables(void)
{
    return (struct tables *)heap.lists;
}

static inline bool has_tables(void)
{
    return heap.last_list != 0;
}

static inline uint32_t min32(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t max32(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

#endif
