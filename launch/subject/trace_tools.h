/* Writes a trace, or cuts it down to what an allocator with limits can be asked for. */
#ifndef LAUNCH_TRACE_TOOLS_H
#define LAUNCH_TRACE_TOOLS_H

#include <stdio.h>

#include "driver/trace/trace.h"

/* 0 where there is none. */
struct limits {
    uint64_t largest;  /* request */
    uint64_t bytes;    /* that fit at once, in large blocks */
    uint64_t blocks;   /* that fit at once, if they are tiny */
    bool are_asserted; /* it aborts when it has too many */
};

/*
 * A copy without the requests that are too large, or would fill more than that share of the
 * room, and without those that refer to them. A resize that is left out keeps the old size.
 */
struct trace trace_confine(const struct trace *trace, struct limits limits, double share);

/*
 * Makes any edit of a trace valid: a request on a block that is not live is dropped or becomes its
 * malloc, and each life of an id becomes a block of its own.
 */
struct trace trace_repair(const struct request *draft, uint32_t count, uint32_t block_count);

static inline bool belongs_to_try(const struct request *request)
{
    return request->kind > REQUEST_TOUCH;
}

bool has_tries(const struct trace *trace);

/* The request as a line of a trace file, without the line end. */
void trace_print_request(FILE *out, const struct trace *trace, uint32_t index);

/* The whole trace, under a true header. */
void trace_print(FILE *out, const struct trace *trace);

#endif
