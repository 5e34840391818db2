/* Free blocks, sorted into bins by size. One word says which bins hold any. */
#ifndef TUNED_BINS_H
#define TUNED_BINS_H

#include "tags.h"

enum {
    BINS_BYTES = BIN_COUNT * sizeof(struct ring),
    EXACT_BINS_LOG = 4, /* sizes below 16 granules have a bin each */
    EXACT_BINS = 1 << EXACT_BINS_LOG,
    STEPS_LOG = 2, /* above, each doubling has four */
};

static inline struct ring *ring_at(ref_t ref)
{
    return at(ref);
}

static inline uint32_t bin_for(uint32_t size)
{
    uint32_t granules = size / GRANULE;
    uint32_t shift = (uint32_t)(31 - STEPS_LOG - __builtin_clz(granules | EXACT_BINS));
    uint32_t stepped = (shift << STEPS_LOG) + (granules >> shift) + EXACT_BINS -
                       ((EXACT_BINS_LOG - STEPS_LOG + 1) << STEPS_LOG);
    return min32(min32(granules, stepped), heap.last_bin);
}

static inline ref_t bin_head(uint32_t bin)
{
    return heap.bins + bin * (uint32_t)sizeof(struct ring);
}

static inline void empty_bins(uint32_t count)
{
    struct ring *heads = ring_at(heap.bins);
    ref_t head = heap.bins;
    for (uint32_t bin = 0; bin < count; bin++, head += (uint32_t)sizeof *heads)
        heads[bin] = (struct ring){head, head};
    heap.last_bin = count - 1;
    heap.filled_bins = 0;
}

static inline void ring_insert_after(ref_t previous, ref_t node)
{
    ref_t next = ring_at(previous)->next;
    *ring_at(node) = (struct ring){next, previous};
    ring_at(next)->previous = node;
    ring_at(previous)->next = node;
}

static inline struct ring ring_remove(ref_t node)
{
    struct ring links = *ring_at(node);
    ring_at(links.previous)->next = links.next;
    ring_at(links.next)->previous = links.previous;
    return links;
}

/* Writes the block's tags and files it. The flag in the next block's tag is the caller's to set. */
static inline void bin_add(ref_t block, uint32_t size)
{
    uint32_t bin = bin_for(size);
    *tag_of(block) = size | TAG_FREE;
    *footer_before(block + size) = size;
    ring_insert_after(bin_head(bin), block);
    heap.filled_bins |= (uint64_t)1 << bin;
}

/* If both neighbours are one node, that is the head, and its place tells which bin is empty. */
static inline void bin_remove(ref_t block)
{
    struct ring links = ring_remove(block);
    uint32_t bin = (links.next - heap.bins) / (uint32_t)sizeof(struct ring) % BIN_COUNT;
    heap.filled_bins &= ~((uint64_t)(links.next == links.previous) << bin);
}

/* The tightest fit among the first few blocks of a bin that is not empty, or 0. */
static inline ref_t best_in_bin(uint32_t bin, uint32_t size)
{
    ref_t head = bin_head(bin);
    ref_t block = ring_at(head)->next;
    ref_t best = 0;
    uint32_t least_excess = HEAP_LIMIT - size; /* a block that is too small wraps to more */
    uint32_t left =
        has_bins() ? min32(1 + size / BYTES_PER_CANDIDATE, MAX_CANDIDATES) : ONE_BIN_CANDIDATES;
    do {
        uint32_t excess = size_of(block) - size;
        best = excess < least_excess ? block : best;
        least_excess = min32(excess, least_excess);
        block = ring_at(block)->next;
    } while (block != head && least_excess != 0 && --left != 0);
    return best;
}

/* A free block of at least size bytes, still in its bin, or 0. */
static inline ref_t bins_find(uint32_t size)
{
    uint32_t bin = bin_for(size);
    uint64_t filled = heap.filled_bins >> bin;
    if (filled & 1) {
        ref_t block = best_in_bin(bin, size);
        if (block)
            return block;
        filled--;
    }
    if (!filled)
        return 0;
    bin += (uint32_t)__builtin_ctzll(filled);
    return size < BYTES_PER_CANDIDATE ? ring_at(bin_head(bin))->next : best_in_bin(bin, size);
}

/* Looks further into the size's own bin, and turns it so that the next search sees other blocks. */
__attribute__((noinline)) static ref_t bins_find_deeper(uint32_t size)
{
    ref_t head = bin_head(bin_for(size));
    ref_t block = ring_at(head)->next;
    for (uint32_t left = 2 + size / BYTES_PER_LAST_CANDIDATE;
         left > 0 && block != head && size_of(block) < size; left--)
        block = ring_at(block)->next;
    if (block == head)
        return 0;
    ring_remove(head);
    ring_insert_after(ring_at(block)->previous, head);
    return size_of(block) >= size ? block : 0;
}

#endif
