/*
 * Segregated fits: one free list for each size class, so malloc starts among blocks of about the
 * right size. Even first fit then comes close to best fit.
 *
 *     overhead        8 bytes a block, and 16 list heads at the start of the heap
 *     smallest block  two tags and two pointers: 24 bytes at 64 bits, 32 if aligned to 16
 *     malloc          linear in the free blocks of one class
 *     free            constant with ORDER=lifo, linear in one class with ORDER=address
 *     policies        FIT=first (default) or best; ORDER=lifo (default) or address
 *
 *     up to  32  --> [ 24 ] <-> [ 32 ]
 *     up to  64  --> empty
 *     up to 128  --> [ 72 ] <-> [ 120 ] <-> [ 96 ]
 *     ...
 *     the rest   --> [ 800000 ]
 *
 * The tags are in textbook/block.h; splitting, merging and growing are in textbook/heap.h.
 */
#include "textbook/list.h"

_Static_assert(MM_FIT != FIT_NEXT, "next fit does not apply to segregated lists");

enum {
    MIN_PAYLOAD = sizeof(struct links),
    FIRST_CLASS_LIMIT = 32, /* each further class doubles it */
    CLASS_COUNT = 16,       /* the last takes everything above 512 KiB */
};

struct index {
    struct list classes[CLASS_COUNT];
};

#include "textbook/heap.h"
#include "textbook/list_check.h"

static size_t class_of(size_t size)
{
    size_t size_class = 0;
    for (size_t limit = FIRST_CLASS_LIMIT; size > limit && size_class < CLASS_COUNT - 1; limit *= 2)
        size_class++;
    return size_class;
}

static struct list *list_for(const struct block *block)
{
    return &free_index->classes[class_of(block_size(block))];
}

static void index_init(void)
{
    for (size_t size_class = 0; size_class < CLASS_COUNT; size_class++)
        free_index->classes[size_class].head = NULL;
}

static void index_add(struct block *block)
{
    list_insert(list_for(block), block);
}

static void index_remove(struct block *block)
{
    list_remove(list_for(block), block);
}

/* The request's own class may hold no fit. In any later class, every block is large enough. */
static struct block *index_find(size_t size)
{
    struct block *block = NULL;
    for (size_t size_class = class_of(size); !block && size_class < CLASS_COUNT; size_class++)
        block = list_search(free_index->classes[size_class].head, NULL, size);
    return block;
}

static struct verdict index_check(struct census free_blocks)
{
    struct census listed = {0, 0};
    for (struct list *list = free_index->classes; list < free_index->classes + CLASS_COUNT;
         list++) {
        struct verdict verdict = check_list(list, &listed);
        if (verdict.broken)
            return verdict;
        for (struct block *block = list->head; block; block = links_of(block)->next)
            if (list_for(block) != list)
                return broken("a free block is in the wrong size class", block);
    }
    return check_all_listed(listed, free_blocks);
}
