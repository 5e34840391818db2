#include "trace.h"

#include <stdlib.h>

#include "driver/support/support.h"

void trace_free(struct trace *trace)
{
    free(trace->requests);
    free(trace->lines);
    free(trace->ids);
    *trace = (struct trace){0};
}

struct peak trace_peak(const struct trace *trace, uint64_t alignment)
{
    uint64_t *sizes = new_array(trace->block_count, sizeof *sizes);
    uint64_t live = 0;
    struct peak peak = {0, 0};
    for (uint32_t i = 0; i < trace->request_count && peak.bytes != UINT64_MAX; i++) {
        const struct request *request = &trace->requests[i];
        if (request->kind >= REQUEST_TOUCH)
            continue;
        uint64_t size = align_up(request->size, alignment);
        live -= sizes[request->block];
        live = size < request->size || size > UINT64_MAX - live ? UINT64_MAX : live + size;
        sizes[request->block] = size;
        if (live > peak.bytes)
            peak = (struct peak){live, i};
    }
    free(sizes);
    return peak;
}
