/*
 * Boundary-tag blocks, the layout of all three textbook variants.
 *
 *     +--------+---------------------------------+--------+
 *     | header | payload, aligned                | footer |
 *     +--------+---------------------------------+--------+
 *      4 bytes                                    4 bytes
 *
 * Both tags hold the size of the whole block, and in its lowest bit whether the block is in use.
 * The header leads to the next block. The footer lets the next block find its way back.
 */
#ifndef TEXTBOOK_BLOCK_H
#define TEXTBOOK_BLOCK_H

#include "../common.h"

typedef uint32_t tag_t;

/* A block is known by the address of its header. */
struct block {
    tag_t header;
};

enum { TAG_SIZE = sizeof(tag_t), BOTH_TAGS = 2 * TAG_SIZE };
enum block_state { FREE = 0, USED = 1 };

static inline size_t tag_size(tag_t tag)
{
    return tag & ~(tag_t)USED;
}

static inline size_t block_size(const struct block *block)
{
    return tag_size(block->header);
}

static inline bool is_free(const struct block *block)
{
    return (block->header & USED) == 0;
}

static inline void *payload_of(struct block *block)
{
    return (char *)block + TAG_SIZE;
}

static inline struct block *block_of(void *payload)
{
    return (struct block *)((char *)payload - TAG_SIZE);
}

static inline struct block *next_block(struct block *block)
{
    return (struct block *)((char *)block + block_size(block));
}

static inline tag_t *footer_before(struct block *block)
{
    return (tag_t *)block - 1;
}

static inline struct block *previous_block(struct block *block)
{
    return (struct block *)((char *)block - tag_size(*footer_before(block)));
}

static inline bool follows_free_block(struct block *block)
{
    return (*footer_before(block) & USED) == 0;
}

static inline void write_tags(struct block *block, size_t size, enum block_state state)
{
    block->header = (tag_t)size | (tag_t)state;
    *footer_before(next_block(block)) = block->header;
}

/* A used tag of size 0 stands at each end of the heap, so no merge needs a special case there. */
static const tag_t FENCE = USED;

static inline struct block *end_fence(void)
{
    return block_of((char *)mem_heap_hi() + 1);
}

#endif
