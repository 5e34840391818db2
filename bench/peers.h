/* The allocators that the benchmark compares. */
#ifndef BENCH_PEERS_H
#define BENCH_PEERS_H

#include "driver/replay/timing.h"

enum { MAX_PEERS = 16 };

struct peer {
    const char *name;
    struct contender contender;
    bool simulated; /* it lives in memlib's heap, so it has a utilization */
};

/* Our variants, libc, the installed ones among the others, and last the empty loop. */
size_t find_peers(struct peer peers[MAX_PEERS]);

#endif
