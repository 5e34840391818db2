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
};

/* The allocator, the rules that apply and the team. */
void report_opening(FILE *out, const struct options *options, const struct subject *subject);
void report_summary(FILE *out, const struct summary *summary);

#endif
