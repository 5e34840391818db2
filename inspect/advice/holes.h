/* Follows the largest hole through a trace, to find the requests that overlooked it. */
#ifndef INSPECT_HOLES_H
#define INSPECT_HOLES_H

#include "breakdown.h"

/* Fills in the breakdown's misses, miss_count and miss_growth. */
void find_missed_holes(struct breakdown *breakdown, const struct trace *trace,
                       const struct placement *placements, const struct design *design);

#endif
