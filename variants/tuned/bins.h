/* Free blocks, sorted into bins by size. One word says which bins hold any. */
#ifndef TUNED_BINS_H
#define TUNED_BINS_H

#include "tags.h"

enum {
    EXACT_BINS_LOG = 4, /* sizes below 16 granules have a bin each */
    EXACT_BINS = 1 << EXACT_BINS_LOG,
    STEPS_LOG = 2, /* above, each doubling has four */
};

static inline struct links *links_at(ref_t ref)
{
    return at(ref);
}

static inline uint32_t bin_for(uint32_t size)
{
    if (!has_tables())
        return 0;
    uint32_t granules = size / GRANULE;
    uint32_t shift = (uint32_t)(31 - STEPS_LOG - __builtin_clz(granules | EXACT_BINS));
    uint32_t stepped = (shift << STEPS_LOG) + (granules >> shift) + EXACT_BINS -
                       ((EXACT_BINS_LOG - STEPS_LOG + 1) << STEPS_LOG);
    return min32(min32(granules, stepped), BIN_COUNT - 1);
}

static inline ref_t bin_head(uint32_t bin)
{
    return heap.bins + bin * (uint32_t)sizeof(ref_t);
}

/* A head is a next link alone, and so is the first word of a cached block. */
static inline ref_t *next_of(ref_t node)
{
    return at(node);
}

static inline void link_first(ref_t head, ref_t node)
{
    ref_t next = *next_of(head);
    *links_at(node) = (struct links){next, head};
    links_at(next)->previous = node;
    *next_of(head) = node;
}

static inline struct links unlink_node(ref_t node)
{
    struct links links = *links_at(node);
    *next_of(links.previous) = links.next;
    links_at(links.next)->previous = links.previous;
    return links;
}

/* Writes the block's tags and files it. The flag in the next block's tag is the caller's to set. */
static inline void bin_add(ref_t block, uint32_t size)
{
    uint32_t bin = bin_for(size);
    *tag_of(block) = size | TAG_FREE;
    *footer_before(block + size) = size;
    link_first(bin_head(bin), block);
    heap.filled_bins |= (uint64_t)1 << bin;
}

/* If it was alone behind a head, the head's place tells which bin is empty. */
static inline void bin_remove(ref_t block)
{
    struct links links = unlink_node(block);
    uint32_t bin = (links.previous - heap.bins) / (uint32_t)sizeof(ref_t);
    heap.filled_bins &=
        ~((uint64_t)((links.next == 0) & (bin <= heap.last_bin)) << bin % BIN_COUNT);
}

/* The tightest fit among the first few blocks of a bin that is not empty, or 0. */
static inline ref_t best_in_bin(uint32_t bin, uint32_t size, uint32_t looks)
{
    ref_t block = *next_of(bin_head(bin));
    ref_t best = 0;
    uint32_t least_excess = HEAP_LIMIT - size; /* a block that is too small wraps to more */
    do {
        uint32_t excess = size_of(block) - size;
        best = excess < least_excess ? block : best;
        least_excess = min32(excess, least_excess);
        block = *next_of(block);
    } while (block && least_excess != 0 && --looks != 0);
    return best;
}

/* The lowest among the first few blocks of each bin whose bit is set. */
static inline ref_t lowest_in_bins(uint64_t bins)
{
    ref_t lowest = HEAP_LIMIT;
    for (; bins; bins &= bins - 1) {
        ref_t block = *next_of(bin_head((uint32_t)__builtin_ctzll(bins)));
        for (uint32_t looks = MAX_LOOKS; block && looks > 0; looks--, block = *next_of(block))
            lowest = min32(lowest, block);
    }
    return lowest;
}

/* A free block of at least size bytes, still in its bin, or 0. */
static inline ref_t bins_find(uint32_t size)
{
    /* The one bin of a small heap mixes all sizes, so it needs every look. */
    uint32_t looks = has_tables() ? min32(1 + size / BYTES_PER_LOOK, MAX_LOOKS) : MAX_LOOKS;
    uint32_t bin = bin_for(size);
    uint64_t filled = heap.filled_bins >> bin;
    if (filled & 1) {
        /* So does the last bin that can spare the heap from growing. */
        ref_t block = best_in_bin(bin, size, filled == 1 ? MAX_LOOKS : looks);
        if (block)
            return block;
        filled--;
    }
    if (!filled)
        return 0;
    uint32_t next_bin = bin + (uint32_t)__builtin_ctzll(filled);
    ref_t first = *next_of(bin_head(next_bin));
    /* If all go to the lowest of the great holes, the others stay whole, and can merge. */
    if (size_of(first) > heap.end / GREAT_HOLE_DIVISOR)
        return lowest_in_bins(filled << bin);
    return size < BYTES_PER_LOOK ? first : best_in_bin(next_bin, size, looks);
}

#endif
