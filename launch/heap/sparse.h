/*
 * A heap far larger than any memory. Its addresses are none that the machine has, so every access
 * is translated, and only the pages that were written to exist. The rest reads as zeros.
 */
#ifndef LAUNCH_SPARSE_H
#define LAUNCH_SPARSE_H

#include "driver/replay/ledger.h"

static const uint64_t SPARSE_START = (uint64_t)1 << 61;
static const uint64_t SPARSE_LIMIT = (uint64_t)1 << 62;

static inline bool is_sparse(const void *address)
{
    return (uintptr_t)address - SPARSE_START < SPARSE_LIMIT;
}

/* How a replay reaches it. */
extern const struct far_heap SPARSE_HEAP;

/* These take ordinary addresses too. The result of the first is good for one access. */
void *mdriver_sparse_at(void *address, size_t size, bool is_store);
void *mdriver_sparse_argument(void *address, size_t size);
void *sparse_move(void *to, const void *from, size_t size);
void *sparse_fill(void *to, int byte, size_t size);

/* An access far past the break raises SIGSEGV. This is then its address, and otherwise 0. */
uintptr_t sparse_stray_address(void);

#endif
