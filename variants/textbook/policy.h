/* The textbook's policies, chosen with `make FIT=... ORDER=...`. */
#ifndef TEXTBOOK_POLICY_H
#define TEXTBOOK_POLICY_H

#include "block.h"

enum fit {
    FIT_FIRST, /* the first block that is large enough */
    FIT_NEXT,  /* the same, but each search starts where the last one ended */
    FIT_BEST,  /* the smallest block that is large enough */
};

enum order {
    ORDER_LIFO,    /* a freed block goes to the front of its list */
    ORDER_ADDRESS, /* lists are sorted by address */
};

#ifndef MM_FIT
#define MM_FIT FIT_FIRST
#endif
#ifndef MM_ORDER
#define MM_ORDER ORDER_LIFO
#endif

/* Whether a free block serves a request better than the choice so far, which may be NULL. */
static inline bool is_better_fit(const struct block *block, const struct block *choice, size_t size)
{
    return block_size(block) >= size && (!choice || block_size(block) < block_size(choice));
}

/* Best fit keeps looking until it has an exact fit. The others take what they get. */
static inline bool ends_search(const struct block *choice, size_t size)
{
    return choice && (MM_FIT != FIT_BEST || block_size(choice) == size);
}

#endif
