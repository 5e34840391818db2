/* Follows the largest hole through a trace, to find the requests that overlooked it. */
#ifndef DRIVER_HOLES_H
#define DRIVER_HOLES_H

#include "layout.h"

/* Fills in the layout's misses, miss_count and miss_growth. */
void find_missed_holes(struct layout *layout, const struct trace *trace,
                       const struct placement *placements, unsigned alignment);

#endif
