/*
 * Explicit list: the free blocks are on one doubly linked list, so malloc never sees a used one.
 *
 *     overhead        8 bytes a block
 *     smallest block  two tags and two pointers: 24 bytes at 64 bits, 32 if aligned to 16
 *     malloc          linear in the number of free blocks
 *     free            constant with ORDER=lifo, linear in the free blocks with ORDER=address
 *     policies        FIT=first (default), next or best; ORDER=lifo (default) or address
 *
 *     head ---+                   +--------------------------+
 *             v                   |                          v
 *           | 40 | previous | next | ... | 40 |  used ...  | 64 | previous | next | ... | 64 |
 *             ^                                                     |
 *             +-----------------------------------------------------+
 *
 * The tags are in textbook/block.h; splitting, merging and growing are in textbook/heap.h.
 */
#include "textbook/list.h"

enum { MIN_PAYLOAD = sizeof(struct links) };

struct index {
    struct list list;
    struct block *rover; /* where next fit resumes: a listed block, or NULL for the list's end */
};

#include "textbook/heap.h"
#include "textbook/list_check.h"

static void index_init(void)
{
    *free_index = (struct index){.list = {NULL}, .rover = NULL};
}

static void index_add(struct block *block)
{
    list_insert(&free_index->list, block);
}

static void index_remove(struct block *block)
{
    if (free_index->rover == block)
        free_index->rover = links_of(block)->next;
    list_remove(&free_index->list, block);
}

static struct block *index_find(size_t size)
{
    if (MM_FIT != FIT_NEXT)
        return list_search(free_index->list.head, NULL, size);

    struct block *block = list_search(free_index->rover, NULL, size);
    if (!block)
        block = list_search(free_index->list.head, free_index->rover, size);
    if (block)
        free_index->rover = block;
    return block;
}

static struct verdict index_check(struct census free_blocks)
{
    struct census listed = {0, 0};
    struct verdict verdict = check_list(&free_index->list, &listed);
    if (verdict.broken)
        return verdict;

    struct block *block = free_index->list.head;
    while (block && block != free_index->rover)
        block = links_of(block)->next;
    if (block != free_index->rover)
        return broken("the rover is not on the free list", free_index);
    return check_all_listed(listed, free_blocks);
}
