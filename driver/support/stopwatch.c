#include "stopwatch.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "support.h"

static const double LONGEST_GAP = 0.1;

struct stopwatch stopwatch_start(pid_t child)
{
    char path[48];
    snprintf(path, sizeof path, "/proc/%ld/schedstat", (long)child);
    return (struct stopwatch){open(path, O_RDONLY), monotonic_seconds(), 0};
}

double stopwatch_read(struct stopwatch *stopwatch)
{
    double now = monotonic_seconds();
    stopwatch->passed += fmin(now - stopwatch->last_reading, LONGEST_GAP);
    stopwatch->last_reading = now;

    /* Nanoseconds on a CPU, then in line for one. CPU time alone would miss a child that sleeps. */
    char text[80] = "";
    if (stopwatch->statistics < 0 || pread(stopwatch->statistics, text, sizeof text - 1, 0) <= 0)
        return stopwatch->passed;
    char *rest = NULL;
    double running = strtod(text, &rest) * 1e-9;
    double waiting = strtod(rest, NULL) * 1e-9;
    return fmax(running, stopwatch->passed - waiting);
}

void stopwatch_stop(struct stopwatch *stopwatch)
{
    if (stopwatch->statistics >= 0)
        close(stopwatch->statistics);
}
