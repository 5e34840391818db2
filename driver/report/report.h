/* The tables and summary lines, in the forms that the courses' grading scripts match. */
#ifndef DRIVER_REPORT_H
#define DRIVER_REPORT_H

#include "driver/command/options.h"
#include "driver/replay/score.h"

/* A whole run, ready to be printed. */
struct summary {
    const struct options *options;
    const struct subject *subject;
    const struct result *results;
    size_t count;
    struct score score;
    bool is_fallback; /* the traces are ours, in place of a course's */
};

void report_tables(FILE *out, const struct summary *summary);
void report_verdict(FILE *out, const struct summary *summary);

#endif
