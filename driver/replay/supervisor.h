/* The parent's side of a job: passes on what the child prints, and stops one that is stuck. */
#ifndef DRIVER_SUPERVISOR_H
#define DRIVER_SUPERVISOR_H

#include "job.h"

typedef void child_work(const struct job *job, struct outcome *shared);

/* Runs work in a child, and returns what that left in shared, completed and made safe to use. */
struct outcome supervise(const struct job *job, struct outcome *shared, child_work *work);

#endif
