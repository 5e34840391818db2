/* The traces that failed in a run, kept until all have run so that each cause is reported once. */
#ifndef INSPECT_FAILURES_H
#define INSPECT_FAILURES_H

#include "investigate.h"
#include "launch/command/lab.h"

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

/* Returns the failure, traced back. The attempt's trace must stay to the end of the run. */
struct failure failures_add(struct failures *failures, const struct lab *lab,
                            const struct attempt *attempt, struct failure failure);

void failures_investigate(struct failures *failures, const struct lab *lab, struct study *study);

/* A report for each cause. The first comes last, so that it stays on the screen. */
void failures_report(const struct failures *failures, FILE *out, const struct lab *lab);

void failures_report_one(const struct failures *failures, FILE *out, const struct lab *lab,
                         size_t leader);

/* Gives each failed result its report as text. */
void failures_describe(const struct failures *failures);

#endif
