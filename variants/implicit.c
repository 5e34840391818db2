/*
 * Implicit list: free blocks are not linked at all. malloc walks the heap from header to header.
 *
 *     overhead        8 bytes a block
 *     smallest block  16 bytes
 *     malloc          linear in the number of all blocks
 *     free            constant; merges with both neighbours at once
 *     policies        FIT=first (default), next or best
 *
 *       +--------------+ +--------------------+ +-------------+
 *       |              v |                    v |             v
 *     | 24 | used | 24 | 40 |    free    | 40 | 16 | used | 16 | fence
 *
 * The tags are in textbook/block.h; splitting, merging and growing are in textbook/heap.h.
 */
#include "textbook/policy.h"

enum { MIN_PAYLOAD = 1 };

struct index {
    struct block *rover; /* where next fit resumes: a block, or the end fence */
};

#include "textbook/check.h"
#include "textbook/heap.h"

static void index_init(void)
{
    free_index->rover = first_block();
}

/* A merge may have swallowed the block that the rover was on. */
static void index_add(struct block *block)
{
    if (block < free_index->rover && free_index->rover < next_block(block))
        free_index->rover = block;
}

/* So may a realloc that grows into this block. The block before it is safe from that. */
static void index_remove(struct block *block)
{
    if (free_index->rover == block)
        free_index->rover = previous_block(block);
}

/* Looks for a fit from start up to, but not including, stop. */
static struct block *search(struct block *start, const struct block *stop, size_t size)
{
    struct block *choice = NULL;
    for (struct block *block = start; block != stop; block = next_block(block)) {
        if (is_free(block) && is_better_fit(block, choice, size))
            choice = block;
        if (ends_search(choice, size))
            break;
    }
    return choice;
}

static struct block *index_find(size_t size)
{
    if (MM_FIT != FIT_NEXT)
        return search(first_block(), end_fence(), size);

    struct block *block = search(free_index->rover, end_fence(), size);
    if (!block)
        block = search(first_block(), free_index->rover, size);
    if (block)
        free_index->rover = block;
    return block;
}

static struct verdict index_check(struct census free_blocks)
{
    (void)free_blocks; /* the heap is the only record of them */
    struct block *block = first_block();
    while (block != free_index->rover && block != end_fence())
        block = next_block(block);
    return block == free_index->rover ? SOUND : broken("the rover is not on a block", free_index);
}
