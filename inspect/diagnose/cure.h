/* Tries small edits of the source, for one with which the failure goes away. */
#ifndef INSPECT_CURE_H
#define INSPECT_CURE_H

#include "inspect/watch/session.h"
#include "suspects.h"

/* The suspects have the likeliest first. Their texts go into the list. */
struct suspects find_cures(const struct scan scans[OWN_RUNS], const struct ranking *ranking,
                           const struct check_plan *plan, struct words *texts);

#endif
