/* Short random traces that are the same every time, and take an allocator down its usual paths. */
#ifndef INSPECT_PROBES_H
#define INSPECT_PROBES_H

#include "driver/trace/trace.h"

enum { PROBE_COUNT = 24 };

/* For the caller to free. It has neither lines nor ids. */
struct trace make_probe(unsigned number, bool with_resizes);

#endif
