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
    FIRST_CLASS_BITS = 5, /* class 0 goes up to 2^5 bytes, and each further class doubles that */
    CLASS_COUNT = 16,     /* the last takes everything above 512 KiB */
};

struct index {
    struct list classes[CLASS_COUNT];
    unsigned filled; /* bit n is set while class n has a block */
};

#include "textbook/heap.h"
#include "textbook/list_check.h"

/* Every request asks this several times, so it counts bits where a loop would double a limit. */
static inline unsigned class_of(size_t size)
{
    unsigned bits =
        32 - (unsigned)__builtin_clz(((uint32_t)size - 1) | 1U << (FIRST_CLASS_BITS - 1));
    return bits - FIRST_CLASS_BITS < CLASS_COUNT ? bits - FIRST_CLASS_BITS : CLASS_COUNT - 1;
}

static void index_init(void)
{
    *free_index = (struct index){.filled = 0};
}

static inline void index_add(struct block *block)
{
    unsigned size_class = class_of(block_size(block));
    list_insert(&free_index->classes[size_class], block);
    free_index->filled |= 1U << size_class;
}

static inline void index_remove(struct block *block)
{
    unsigned size_class = class_of(block_size(block));
    list_remove(&free_index->classes[size_class], block);
    if (!free_index->classes[size_class].head)
        free_index->filled &= ~(1U << size_class);
}

/* The request's own class may hold no fit. In any later class, every block is large enough. */
static struct block *index_find(size_t size)
{
    unsigned own_class = class_of(size);
    struct block *block = list_search(free_index->classes[own_class].head, NULL, size);
    unsigned later = free_index->filled & ~1U << own_class;
    if (block || !later)
        return block;
    return list_search(free_index->classes[__builtin_ctz(later)].head, NULL, size);
}

static struct verdict index_check(struct census free_blocks)
{
    struct census listed = {0, 0};
    for (unsigned size_class = 0; size_class < CLASS_COUNT; size_class++) {
        struct list *list = &free_index->classes[size_class];
        struct verdict verdict = check_list(list, &listed);
        if (verdict.broken)
            return verdict;
        if ((free_index->filled >> size_class & 1) != (list->head != NULL))
            return broken("a class's bit is wrong about whether it has a block", list);
        for (struct block *block = list->head; block; block = links_of(block)->next)
            if (class_of(block_size(block)) != size_class)
                return broken("a free block is in the wrong size class", block);
    }
    return check_all_listed(listed, free_blocks);
}
