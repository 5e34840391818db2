/* A whole run, ready to be printed. */
#ifndef DRIVER_SUMMARY_H
#define DRIVER_SUMMARY_H

#include "driver/command/options.h"
#include "driver/replay/score.h"

struct summary {
    const struct options *options;
    const struct subject *subject;
    const struct result *results;
    size_t count;
    struct score score;
    bool is_fallback; /* the traces are ours, in place of a course's */
};

#endif
