/* Where the heap went, worked out from the addresses that any allocator returned. */
#ifndef INSPECT_BREAKDOWN_H
#define INSPECT_BREAKDOWN_H

#include "design.h"
#include "driver/replay/check.h"

enum {
    SMALL_GAP = 32, /* a gap up to this long counts as headers or slack, a longer one as a hole */
    MAP_BANDS = 64,
    TOP_COUNT = 3,
};

struct waste {
    uint64_t size;   /* of a request */
    uint64_t blocks; /* live at the peak */
    uint64_t bytes;  /* their padding and the small gaps after them */
};

/* A request that grew the heap although a hole was large enough. */
struct missed_hole {
    uint32_t request;
    size_t growth;
    size_t hole_offset, hole_size;
};

struct breakdown {
    uint32_t peak_request;
    unsigned alignment;
    size_t most_held; /* if there are gaps between its pieces; otherwise 0 */
    size_t heap_size; /* at the end of the trace */
    size_t payload, padding, small_gaps, holes, unused_end; /* these add up to heap_size */
    size_t hole_count, largest_hole;
    double bands[MAP_BANDS]; /* the share of payload in each stretch of the heap */

    struct waste wastes[TOP_COUNT];       /* worst first; unused ones have 0 bytes */
    struct missed_hole misses[TOP_COUNT]; /* the same, by growth */
    size_t miss_count, miss_growth;
};

/* The design gives the lengths of blocks. */
struct breakdown breakdown_at_peak(const struct trace *trace, const struct placement *placements,
                                   unsigned alignment, const struct design *design);

#endif
