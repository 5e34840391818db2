/* What another design would score, by how it compares with the allocator's own in the model. */
#ifndef INSPECT_ESTIMATE_H
#define INSPECT_ESTIMATE_H

#include "model.h"

struct estimator {
    const struct summary *summary;
    const struct sample *samples;
    size_t count;
    size_t heap_limit;
    struct forecast *forecasts; /* of the design as it is, for the caller to free */
    double prices[COSTS];       /* in seconds */
};

/* Each is a gain. */
struct estimate {
    double points, speed_points;
    double cautious_points; /* if the model overrates each gain, and underrates each loss */
    double util;
    double speedup; /* a factor */
};

/* The same for one trace. A share is what the score would miss if the change left it alone. */
struct trace_estimate {
    double util_share, speed_share;
    double costs[COSTS]; /* after the change */
};

/* Takes an estimator whose first four fields are set. */
void estimator_open(struct estimator *estimator, const struct design *design);

/* Whether the model gives that sample's utilization. Otherwise no change counts there. */
bool is_reproduced(const struct estimator *estimator, size_t index);

/* Fills in one of traces for each sample. */
struct estimate estimate_design(const struct estimator *estimator, const struct design *design,
                                struct trace_estimate *traces);

#endif
