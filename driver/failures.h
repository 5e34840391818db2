/* The traces that failed in a run, kept until all have run so that each cause is reported once. */
#ifndef DRIVER_FAILURES_H
#define DRIVER_FAILURES_H

#include "driver/command/options.h"
#include "driver/diagnose/investigate.h"
#include "driver/replay/result.h"

struct failed_trace {
    struct trace *trace;
    struct result *result;
};

/* Starts out zeroed. The two arrays go together. */
struct failures {
    struct failed_trace *traces;
    struct inquiry *inquiries;
    size_t count;
};

/* Completes the result, and takes over the trace, which the job is for. */
void failures_add(struct failures *failures, const struct options *options,
                  struct failed_trace failed, const struct job *job);

void failures_investigate(struct failures *failures, const struct options *options,
                          struct study *study);

/* A report for each cause. The first comes last, so that it stays on the screen. */
void failures_report(const struct failures *failures, FILE *out, const struct options *options);

/* Gives each failed result its diagnosis. */
void failures_describe(const struct failures *failures);
void failures_free(struct failures *failures);

#endif
