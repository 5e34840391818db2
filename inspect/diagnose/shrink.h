/* Cuts a failing trace down to a few requests that fail in the same way. */
#ifndef INSPECT_SHRINK_H
#define INSPECT_SHRINK_H

#include "driver/replay/job.h"

/* A valid trace with dense ids, for the caller to free. failure is the job's, traced back. */
struct trace shrink(const struct job *job, const struct failure *failure);

/* The same, within a fixed effort, for a failure that has not been traced back. */
struct trace shrink_quickly(const struct job *job, const struct failure *as_found);

#endif
