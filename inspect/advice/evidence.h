/* What the allocator itself was seen to do, for the reasons that come with advice. No model is
 * used. */
#ifndef INSPECT_EVIDENCE_H
#define INSPECT_EVIDENCE_H

#include "model.h"

/* Sums over traces. Starts out zeroed. */
struct evidence {
    uint64_t allocations, tiny, small;       /* that fit the least block, and a slot */
    uint64_t reuses;                         /* below the end of an earlier payload */
    uint64_t resizes, moves, needless_moves; /* the last had room behind them */
    uint64_t growths, early_growths;         /* the last while the heap's end held no payload */
    uint64_t missed_holes;
    uint64_t heap, tags, unused; /* at the peaks; the tags include padding */
    double ops, seconds;
};

void add_evidence(struct evidence *evidence, const struct sample *sample, unsigned alignment);

#endif
