/* How long a child process has had, without the time that a busy machine kept it waiting. */
#ifndef DRIVER_STOPWATCH_H
#define DRIVER_STOPWATCH_H

#include <sys/types.h>

struct stopwatch {
    int statistics; /* the scheduler's, or -1 where the system has none */
    double last_reading, passed;
};

struct stopwatch stopwatch_start(pid_t child);

/* In seconds. It must be read often: a long gap, as after Ctrl-Z, counts as a short one. */
double stopwatch_read(struct stopwatch *stopwatch);
void stopwatch_stop(struct stopwatch *stopwatch);

#endif
