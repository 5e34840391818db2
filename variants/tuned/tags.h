/*
 * Tagged blocks. A block is known by the offset of its payload.
 *
 *     used   | tag | payload ........................ |
 *     free   | tag | next | previous | ....... | size |
 *
 * The tag holds the size of the whole block and two flags. Only a free block needs a footer,
 * because the block after it has a flag that says when to look for one.
 */
#ifndef TUNED_TAGS_H
#define TUNED_TAGS_H

#include "state.h"

enum {
    MIN_BLOCK = 16, /* tag, two links, footer */
    FIRST_BLOCK = (sizeof(struct preamble) + TAG_BYTES + GRANULE - 1) / GRANULE * GRANULE,
    TAG_FREE = 1,
    TAG_AFTER_FREE = 2,
    TAG_FLAGS = TAG_FREE | TAG_AFTER_FREE,
};

/* Offsets and sizes have 32 bits. The margins keep sums of them from wrapping. */
static const uint32_t HEAP_LIMIT = UINT32_MAX - 0xFFFF;
static const size_t REQUEST_LIMIT = UINT32_MAX - 0x1FFFF;

static inline uint32_t *tag_of(ref_t block)
{
    return (uint32_t *)at(block) - 1;
}

static inline uint32_t size_of(ref_t block)
{
    return *tag_of(block) & ~(uint32_t)TAG_FLAGS;
}

static inline uint32_t *footer_before(ref_t block)
{
    return tag_of(block) - 1;
}

/* The size of the free block before this one, or 0. */
static inline uint32_t hole_before(ref_t block)
{
    return *tag_of(block) & TAG_AFTER_FREE ? *footer_before(block) : 0;
}

static inline void set_size(ref_t block, uint32_t size)
{
    *tag_of(block) = size | (*tag_of(block) & TAG_AFTER_FREE);
}

static inline uint32_t block_size_for(size_t request)
{
    return max32((uint32_t)round_up(request + TAG_BYTES, GRANULE), MIN_BLOCK);
}

/* cache.h explains the lists' numbers. */
static inline uint32_t tagged_list_for(size_t request)
{
    return block_size_for(request) / HALF_GRANULE;
}

#endif
