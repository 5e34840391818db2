#include "trace_tools.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/words.h"

struct tenant {
    uint64_t size;
    bool is_live;
};

/* The share of the room that a block takes, with its overhead. */
static double share_of(struct tenant tenant, struct limits limits)
{
    double bytes = limits.bytes ? (double)tenant.size / (double)limits.bytes : 0;
    return tenant.is_live ? bytes + (limits.blocks ? 1 / (double)limits.blocks : 0) : 0;
}

struct trace trace_confine(const struct trace *trace, struct limits limits, double share)
{
    struct trace kept = {new_array(trace->request_count, sizeof *kept.requests),
                         new_array(trace->request_count, sizeof *kept.lines),
                         0,
                         copy_array(trace->ids, trace->block_count, sizeof *trace->ids),
                         trace->block_count,
                         trace->weight};
    struct tenant *tenants = new_array(trace->block_count, sizeof *tenants);
    for (uint32_t i = 0; i < trace->request_count; i++) {
        struct request request = trace->requests[i];
        struct tenant *old = &tenants[request.block];
        struct tenant now = {request.size, request.size > 0 || request.kind == REQUEST_MALLOC};
        if (request.kind == REQUEST_TOUCH)
            request.size = smaller(request.size, old->size);
        if (request.kind == REQUEST_REALLOC && !old->is_live)
            request.kind = REQUEST_REALLOC_NULL;
        bool fits =
            (!limits.largest || now.size <= limits.largest) && share_of(now, limits) <= share;
        if (allocates(&request) ? !fits : !old->is_live && request.block != NULL_BLOCK)
            continue;
        if (request.kind < REQUEST_TOUCH) {
            now.is_live |= request.kind == REQUEST_REALLOC_NULL;
            share += share_of(*old, limits) - share_of(now, limits);
            *old = now;
        }
        kept.lines[kept.request_count] = trace->lines ? trace->lines[i] : 0;
        kept.requests[kept.request_count++] = request;
    }
    free(tenants);
    return kept;
}

void trace_print_request(FILE *out, const struct trace *trace, uint32_t index)
{
    const struct request *request = &trace->requests[index];
    fputc(REQUEST_LETTERS[request->kind], out);
    if (request->block != NULL_BLOCK)
        fprintf(out, " %" PRIu64, trace->ids[request->block]);
    else if (request->kind <= REQUEST_TRY)
        fputs(" -1", out);
    if (request->kind != REQUEST_FREE)
        fprintf(out, " %" PRIu64, request->size);
}

bool has_tries(const struct trace *trace)
{
    for (uint32_t i = 0; i < trace->request_count; i++)
        if (belongs_to_try(&trace->requests[i]))
            return true;
    return false;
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

struct trace trace_repair(const struct request *draft, uint32_t count, uint32_t block_count)
{
    struct trace trace = {.block_count = 1, .weight = WEIGHT_BOTH};
    trace.requests = new_array(count, sizeof *trace.requests);
    trace.lines = new_array(count, sizeof *trace.lines);
    trace.ids = new_array((size_t)count + 1, sizeof *trace.ids);
    struct request *lives = new_array(block_count, sizeof *lives);
    for (uint32_t i = 0; i < count; i++) {
        struct request request = draft[i];
        struct request *life = &lives[request.block];
        bool live = life->block != NULL_BLOCK;
        if (!live && request.block != NULL_BLOCK &&
            (!allocates(&request) || (request.kind == REQUEST_REALLOC && !request.size)))
            continue;
        if (request.kind == REQUEST_TRY && live && request.size <= life->size)
            continue;
        if (request.kind == REQUEST_REFUSE_INIT && trace.request_count > 0)
            continue;
        if (request.kind == REQUEST_REALLOC && !live)
            request.kind = REQUEST_MALLOC;
        if (request.kind == REQUEST_MALLOC || request.kind == REQUEST_REALLOC_NULL) {
            trace.ids[trace.block_count] = trace.block_count - 1;
            life->block = trace.block_count++;
        }
        request.block = life->block;
        if (request.kind >= REQUEST_TOUCH)
            request.size =
                belongs_to_try(&request) ? request.size : smaller(request.size, life->size);
        else if (request.size == 0 && request.kind != REQUEST_MALLOC)
            life->block = NULL_BLOCK;
        else
            life->size = request.size;
        trace.requests[trace.request_count++] = request;
    }
    free(lives);
    return trace;
}
