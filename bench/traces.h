#ifndef BENCH_TRACES_H
#define BENCH_TRACES_H

#include "peers.h"

/* Prints utilization and speed on a folder of traces. False if one of them is unreadable. */
bool bench_traces(const char *folder, const struct peer *peers, size_t peer_count);

#endif
