/* Gathers evidence about the heap from the runs on a tape. */
#ifndef INSPECT_SURVEY_H
#define INSPECT_SURVEY_H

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
void survey(const struct code_map *map, const struct layout *layout, walk_visitor *visit,
            void *context);

/* The same for the steps that did not return. */
void survey_endings(const struct code_map *map, const struct layout *layout, walk_visitor *visit,
                    void *context);

#endif
