/* classroom/canary under mdriver. Requests are padded so that every block stays aligned. */
#define ADAPTER_OWN_REALLOC
#include "adapter.h"

#define CANARY_MAX_BLOCK ((size_t)MAX_ADAPTED_SIZE)
#include "../classroom/canary/my_malloc.c"

static unsigned char *first_block;

void *my_sbrk(int increment)
{
    return extend_heap((size_t)increment);
}

/* Sizes that my_malloc refuses stay as they are. */
static size_t padded(size_t size)
{
    if (size == 0 || size > CANARY_MAX_BLOCK)
        return size;
    return round_up(size + TOTAL_METADATA_SIZE, ALIGNMENT) - TOTAL_METADATA_SIZE;
}

int mm_init(void)
{
    if (!start_heap(0, sizeof(metadata_t)))
        return -1;
    first_block = (unsigned char *)mem_heap_hi() + 1;
    address_list = size_list = NULL;
    return 0;
}

void *mm_malloc(size_t size)
{
    return my_malloc(padded(size));
}

void mm_free(void *payload)
{
    my_free(payload);
}

void *mm_realloc(void *payload, size_t size)
{
    return my_realloc(payload, padded(size));
}

static struct verdict check_size_list(struct census free_blocks)
{
    struct census listed = {0, 0};
    const metadata_t *previous = NULL;
    for (const metadata_t *block = size_list; block; previous = block, block = block->next_size) {
        if (!is_in_heap(block, sizeof *block) || block->prev_size != previous)
            return broken("the size list's links are damaged", previous);
        if (previous && previous->size > block->size)
            return broken("the size list is out of order", block);
        census_add(&listed, block);
    }
    return census_equal(listed, free_blocks) ? SOUND : broken("the two lists differ", first_block);
}

/* The walk over the blocks follows the address list in step. */
static struct verdict check_heap(void)
{
    struct census free_blocks = {0, 0};
    metadata_t *last_free = NULL;
    metadata_t *next_free = address_list;
    for (metadata_t *block = (metadata_t *)first_block; is_in_heap(block, 1);
         block = (metadata_t *)end_of(block)) {
        if (!is_in_heap(block, MIN_BLOCK_SIZE) || block->canary != canary_for(block))
            return broken("a head canary is damaged", block);
        if (block->size < MIN_BLOCK_SIZE || !is_in_heap(block, block->size))
            return broken("a block's size is impossible", block);
        if (!has_tail_canary(block))
            return broken("a tail canary is damaged", block);
        if (block != next_free)
            continue;
        if (block->prev_addr != last_free)
            return broken("the address list's back links are damaged", block);
        if (last_free && end_of(last_free) == (unsigned char *)block)
            return broken("two free blocks are adjacent", block);
        census_add(&free_blocks, block);
        last_free = block;
        next_free = block->next_addr;
    }
    if (next_free)
        return broken("the address list is out of order, or leads to no block", last_free);
    return check_size_list(free_blocks);
}
