/* Reruns a failed job in other ways, to find where the fault began and what causes it. */
#ifndef DRIVER_DIAGNOSE_H
#define DRIVER_DIAGNOSE_H

#include "driver/replay/job.h"
#include "finding.h"

/* Damage is noticed late. This moves a failure back to the request that did the damage. */
struct failure trace_back(const struct job *job, struct failure failure);

/*
 * A quiet job that fails as this one did. A failure in the timing becomes a checked one, if any
 * repeat shows it. With aloud, the last words of a silent pass are passed on.
 */
struct job reproduce(const struct job *job, struct failure *failure, bool aloud);

/* Every hint that an experiment bears out, and that the finding, if any, does not contradict. */
unsigned find_hints(const struct job *job, const struct failure *failure,
                    const struct finding *finding);

#endif
