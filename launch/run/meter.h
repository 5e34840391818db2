/* Counts an instrumented allocator's work, on an imagined machine that is the same anywhere. */
#ifndef LAUNCH_METER_H
#define LAUNCH_METER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Forgets all. An access outside this heap never misses a cache. */
void meter_start(const void *heap, size_t heap_size);

/* The hooks of the instrumentation call these. */
void meter_block(void);
void meter_access(const void *address, bool is_load);
void meter_bytes(size_t copied);

/* Since the start. */
uint64_t meter_units(void);

#endif
