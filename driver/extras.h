/*
 * The seam between the core and the rest of the lab. mdriver.c calls these functions in the order
 * that they stand in. On its own, the core takes them from alone.c.
 */
#ifndef DRIVER_EXTRAS_H
#define DRIVER_EXTRAS_H

#include "driver/replay/job.h"
#include "driver/report/json_report.h"
#include "driver/report/tables.h"
#include "driver/trace/suite.h"

struct run {
    const struct options *options;
    const struct allocator *allocator;
    struct suite suite;
    struct summary summary; /* its results go with the suite's entries */
    const struct form *form;
    FILE *out;       /* for all that is meant for people */
    FILE *scores;    /* for what a course's driver prints too */
    double deadline; /* on the monotonic clock, or 0 */
};

/* One trace on its way through a run. */
struct attempt {
    const struct suite_entry *entry;
    struct trace *trace;
    struct result *result;
    uint64_t needed; /* bytes at once, with the alignment */
    struct job job;
};

/* It should have run and did not, through no fault of the allocator's. */
static inline bool is_bad_trace(const struct suite_entry *entry, const struct result *result)
{
    return result->verdict == VERDICT_UNREADABLE ||
           (result->verdict == VERDICT_SKIPPED && entry->role == TRACE_NAMED);
}

enum occasion { BEFORE_TABLES, BEFORE_VERDICT, AFTER_VERDICT, AT_END };

/* Before the options are read. It may add some, or put the process to another use. */
void extras_enter(struct options *options, char **argv);
word_taker extras_take_word;

/* Gives the run its allocator, its rules and its traces, and prints the first lines. */
void extras_set_up(struct run *run, struct options *options);

/* May change the job and its trace. Returns why to skip that, as a new string, or NULL. */
char *extras_fit_job(struct run *run, struct attempt *attempt);
struct outcome extras_run_job(struct run *run, struct attempt *attempt);

/* Sees the finished result, and says whether it takes over the trace. */
bool extras_keep_trace(struct run *run, struct attempt *attempt);

/* While the results are printed. It may change the exit status. */
void extras_add(struct run *run, enum occasion occasion, enum exit_status *status);
key_adder extras_add_keys;

#endif
