/* Speed without a clock: what an instrumented allocator does, at fixed prices. */
#ifndef DRIVER_WORK_H
#define DRIVER_WORK_H

#include "timing.h"

struct tally {
    uint64_t blocks;   /* basic blocks entered */
    uint64_t accesses; /* loads and stores */
    uint64_t bytes;    /* given to memcpy, memmove and memset */
};

/* driver/watch/hooks.c adds to it. */
extern struct tally mdriver_tally;

/* The units of work in one replay. */
uint64_t count_work(const struct trace *trace, const struct contender *contender);

/* libc is not instrumented, so it is charged a flat price for each request. */
uint64_t work_of_libc(const struct trace *trace);

/* On an imagined machine, so that every course's formula applies as it is. */
double seconds_for_work(uint64_t work);

#endif
