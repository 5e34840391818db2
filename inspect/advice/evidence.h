/* What the allocator itself was seen to do, for the reasons of the advice. No model is used. */
#ifndef INSPECT_EVIDENCE_H
#define INSPECT_EVIDENCE_H

#include "model.h"

enum sighting {
    SEEN_ALLOCATIONS,
    SEEN_TINY,   /* requests that fit the least block */
    SEEN_SMALL,  /* and a slot */
    SEEN_REUSES, /* below the end of an earlier payload */
    SEEN_RESIZES,
    SEEN_MOVES,
    SEEN_NEEDLESS_MOVES, /* that had room behind them */
    SEEN_MOVED_BYTES,
    SEEN_GROWTHS,
    SEEN_EARLY_GROWTHS, /* while the heap's end held no payload */
    SEEN_MISSED_HOLES,
    SEEN_HEAP, /* this and the next two are bytes at the peak */
    SEEN_TAGS, /* with the padding */
    SEEN_UNUSED,
    SEEN_REQUESTS,
    SEEN_SECONDS,
    SEEN_KINDS,
};

/* Of one trace, or summed over several. */
struct evidence {
    double sums[SEEN_KINDS];
};

struct evidence gather_evidence(const struct sample *sample, unsigned alignment,
                                const struct design *design);
void add_evidence(struct evidence *sum, const struct evidence *more);

/* 0 if there is none of the whole. */
double seen_share(const struct evidence *evidence, enum sighting part, enum sighting whole);

#endif
