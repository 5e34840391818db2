#include "trace.h"

#include <inttypes.h>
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
        if (request->kind == REQUEST_TOUCH)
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

void trace_print_request(FILE *out, const struct trace *trace, uint32_t index)
{
    static const char LETTERS[] = {[REQUEST_MALLOC] = 'a',
                                   [REQUEST_FREE] = 'f',
                                   [REQUEST_REALLOC] = 'r',
                                   [REQUEST_REALLOC_NULL] = 'r',
                                   [REQUEST_TOUCH] = 'w'};
    const struct request *request = &trace->requests[index];
    if (request->block == NULL_BLOCK)
        fputs("f -1", out);
    else
        fprintf(out, "%c %" PRIu64, LETTERS[request->kind], trace->ids[request->block]);
    if (request->kind != REQUEST_FREE)
        fprintf(out, " %" PRIu64, request->size);
}

void trace_print(FILE *out, const struct trace *trace)
{
    fprintf(out, "%d\n%" PRIu32 "\n%" PRIu32 "\n%" PRIu64 "\n", (int)trace->weight,
            trace->block_count - 1, trace->request_count, trace_peak(trace, 1).bytes);
    for (uint32_t i = 0; i < trace->request_count; i++) {
        trace_print_request(out, trace, i);
        fputc('\n', out);
    }
}
