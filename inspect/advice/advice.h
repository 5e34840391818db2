/* What a correct allocator should change next, and what that is worth. */
#ifndef INSPECT_ADVICE_H
#define INSPECT_ADVICE_H

#include "changes.h"
#include "evidence.h"
#include "launch/report/losses.h"

enum { MOST_TIPS = 5, TIP_TRACES = 3 };

struct tip {
    enum change changes[2]; /* the second is CHANGES, unless the two pay only together */
    double points, util;
    const struct sample *traces[TIP_TRACES]; /* that gain most, in that order; then NULL */
    struct evidence evidence;                /* from those */
};

struct advice {
    struct inspection inspection;
    struct design design;
    struct loss loss;
    struct tip tips[MOST_TIPS]; /* the largest gain first */
    size_t tip_count;
    double reuse_points; /* for a file that reuses nothing, even if they are a loss */

    bool has_model;           /* it gives the utilization of most traces */
    struct words unmodelled;  /* the names of the others */
    struct evidence measured; /* on those, or without a model on all */
};

/* The job is one that the allocator passes. The advice is for advice_free, and lives with the
 * samples. */
struct advice *advise(const struct summary *summary, const struct sample *samples, size_t count,
                      struct study *study, const struct job *job);
void advice_free(struct advice *advice);

#endif
