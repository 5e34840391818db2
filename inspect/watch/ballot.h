/* Lets the heaps of the runs on a tape vote on a guess about the layout. */
#ifndef INSPECT_BALLOT_H
#define INSPECT_BALLOT_H

#include "walk.h"

/* A mistake spoils some of the evidence, so no guess needs all of it. */
struct tally {
    unsigned yes, all;
};

static inline void count(struct tally *tally, bool holds)
{
    tally->yes += holds;
    tally->all++;
}

static inline double share(struct tally tally)
{
    return tally.all ? (double)tally.yes / tally.all : 0;
}

/* Shows the visitor the heap after each early step of each run. */
typedef void walk_visitor(void *context, struct walk *walk);
void show_each_heap(const struct code_map *map, const struct layout *layout, walk_visitor *visit,
                    void *context);

/* The same for the steps that did not return. */
void show_each_failed_heap(const struct code_map *map, const struct layout *layout,
                           walk_visitor *visit, void *context);

#endif
