/* Takes one trace from its file to its result: load, check, measure, explain. */
#ifndef DRIVER_RUN_H
#define DRIVER_RUN_H

#include "driver/command/options.h"
#include "driver/command/suite.h"
#include "driver/replay/result.h"

struct run {
    const struct options *options;
    const struct subject *subject;
    FILE *out; /* for all that is meant for people */
    struct remarks *said;
    bool is_fallback; /* the traces are ours, in place of a course's */
};

/* number is the trace's row in the table. */
struct result run_trace(const struct run *run, const struct suite_entry *entry, size_t number);

#endif
