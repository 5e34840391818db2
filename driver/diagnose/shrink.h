/* Cuts a failing trace down to a few requests that fail in the same way. */
#ifndef DRIVER_SHRINK_H
#define DRIVER_SHRINK_H

#include "driver/replay/job.h"

/* A valid trace with dense ids, for the caller to free. failure is the job's, traced back. */
struct trace shrink(const struct job *job, const struct failure *failure);

#endif
