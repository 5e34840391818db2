/* The lab's ways to measure speed: by the clock, perhaps in turns, or by counting work. */
#ifndef LAUNCH_SPEED_H
#define LAUNCH_SPEED_H

#include "driver/replay/job.h"

/* Each is a job's measure. The second prices the work on an imagined machine, so that every
 * course's formula applies as it is. */
void time_allocator(const struct job *job, struct outcome *outcome);
void count_work(const struct job *job, struct outcome *outcome);

/* A job's run_apart, for a driver that has joined the turns. */
struct outcome run_in_turn(const struct job *job);

#endif
