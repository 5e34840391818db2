#ifndef BENCH_SCALING_H
#define BENCH_SCALING_H

#include "peers.h"

/* Prints the cost of a request from 10^4 to 10^7 blocks, on patterns aimed at weak spots. */
void bench_scaling(const struct peer *peers, size_t peer_count);

#endif
