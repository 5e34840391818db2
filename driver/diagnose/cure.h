/* Tries small edits of the source, for one with which the failure goes away. */
#ifndef DRIVER_CURE_H
#define DRIVER_CURE_H

#include "driver/watch/session.h"
#include "suspects.h"

/*
 * The scans are those of a short trace that fails, of the trace that it came from, and of the
 * probes. The facts have the likeliest first. Their texts go into the list.
 */
struct suspects find_cures(const struct scan *scans, size_t count, const struct ranking *ranking,
                           const struct check_plan *plan, struct words *texts);

#endif
