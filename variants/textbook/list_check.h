/* The invariants of free lists. */
#ifndef TEXTBOOK_LIST_CHECK_H
#define TEXTBOOK_LIST_CHECK_H

#include "check.h"
#include "list.h"

static bool could_be_block(const struct block *block)
{
    uintptr_t address = (uintptr_t)block;
    return address >= (uintptr_t)first_block() &&
           address <= (uintptr_t)end_fence() - block_size_for(0) &&
           (address + TAG_SIZE) % ALIGNMENT == 0;
}

/* Adds the list's blocks to listed. A cycle shows as a wrong back link, so the walk ends. */
static struct verdict check_list(const struct list *list, struct census *listed)
{
    struct block *previous = NULL;
    for (struct block *block = list->head; block; block = links_of(block)->next) {
        if (!could_be_block(block))
            return broken("a link does not point to a block", previous ? (void *)previous : list);
        if (!is_free(block))
            return broken("a used block is on a free list", block);
        if (links_of(block)->previous != previous)
            return broken("a back link does not match the link before it", block);
        if (MM_ORDER == ORDER_ADDRESS && previous && previous > block)
            return broken("a free list is out of address order", block);
        census_add(listed, block);
        previous = block;
    }
    return SOUND;
}

static struct verdict check_all_listed(struct census listed, struct census free_blocks)
{
    if (listed.count < free_blocks.count)
        return broken("a free block is on no list", free_index);
    if (!census_equal(listed, free_blocks))
        return broken("a list holds something that is not a block of the heap", free_index);
    return SOUND;
}

#endif
