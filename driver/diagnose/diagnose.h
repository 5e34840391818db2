/* Reruns a failed job in other ways, to find where the fault began and what causes it. */
#ifndef DRIVER_DIAGNOSE_H
#define DRIVER_DIAGNOSE_H

#include "driver/replay/job.h"

/* Damage is noticed late. This moves a failure back to the request that did the damage. */
struct failure trace_back(const struct job *job, struct failure failure);

/* trace_back, and then every hint that an experiment bears out. */
struct failure diagnose(const struct job *job, struct failure failure);

#endif
