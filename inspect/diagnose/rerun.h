/* Reruns a failed job in other ways, to find the first request that went wrong. */
#ifndef INSPECT_RERUN_H
#define INSPECT_RERUN_H

#include "driver/replay/job.h"

/* Damage is noticed late. This moves a failure back to the request that did the damage. */
struct failure trace_back(const struct job *job, struct failure failure);

/*
 * A quiet job that fails as this one did. A failure in the timing becomes a checked one, if any
 * repeat shows it. With aloud, the last words of a silent pass are passed on.
 */
struct job reproduce(const struct job *job, struct failure *failure, bool aloud);

/* The job, untimed and silent. */
struct job rerun_of(const struct job *job, const struct failure *failure);

#endif
