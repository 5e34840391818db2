/* What running one trace came to. */
#ifndef DRIVER_RESULT_H
#define DRIVER_RESULT_H

#include "driver/trace/trace.h"
#include "failure.h"

enum verdict {
    VERDICT_VALID,
    VERDICT_FAILED,
    VERDICT_SKIPPED,    /* it cannot fit the heap limit */
    VERDICT_UNREADABLE, /* no fault of the allocator's */
};

struct finding;

struct result {
    const char *name, *path;
    enum verdict verdict;
    char *cause; /* one line, unless it is valid */
    enum weight weight;
    uint32_t ops;
    uint32_t left_out; /* requests that are beyond a plain allocator's limits */
    uint64_t peak_payload;
    uint64_t heap_size;
    double util;
    double steady_util; /* the geometric mean over the requests, where the course scores it */
    double util_limit;  /* what the alignment alone allows */
    double seconds, libc_seconds; /* 0 if it was not timed */
    uint64_t work;                /* 0 unless it was counted in place of that */
    size_t printed;               /* bytes, by the allocator while it was checked */

    struct failure failure;
    uint32_t failure_line;
    const struct finding *finding; /* its cause, or NULL */
    char *diagnosis;               /* its report, if that was asked for as text */
    bool is_sparse;                /* its heap was, so it was not timed */
    bool passes_at_other_width;
};

static inline double kops(double ops, double seconds)
{
    return seconds > 0 ? ops / seconds / 1000 : 0;
}

#endif
