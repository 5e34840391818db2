/* Takes one trace from its file to its result: load, check, measure, explain. */
#ifndef DRIVER_RUN_H
#define DRIVER_RUN_H

#include "driver/command/suite.h"
#include "driver/page/page.h"
#include "driver/support/transcript.h"
#include "explanation.h"
#include "failures.h"

struct run {
    const struct options *options;
    const struct subject *subject;
    FILE *out;                 /* for all that is meant for people */
    FILE *scores;              /* for what a course's driver prints too */
    struct transcript opening; /* holds what goes to out, if a platform wants it */
    double deadline;           /* on the monotonic clock, or 0 */
    bool is_fallback;          /* the traces are ours, in place of a course's */

    struct remarks said;
    struct study study;
    struct failures failures;
    struct explanation explanation;
    struct page page;
};

/* number is the trace's row in the table. */
void run_trace(struct run *run, const struct suite_entry *entry, size_t number,
               struct result *result);

#endif
