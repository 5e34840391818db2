/* Checks and times one trace in a process of its own, so that the allocator can do no harm. */
#ifndef DRIVER_JOB_H
#define DRIVER_JOB_H

#include "check.h"

/* Seconds for one call, in reruns of a trace that is known to hang. */
static const double KNOWN_HANG_LIMIT = 0.25;

struct job {
    struct check_plan plan;
    const char *label; /* for the progress line, or NULL for none */
    bool timed;
    bool counts_work;     /* in place of reading the clock; it needs the counting build */
    enum pass skips_from; /* this pass and the later ones are left out, unless it is the first */
    bool audible;         /* pass on what the allocator prints during audible_pass */
    enum pass audible_pass;
    double request_limit; /* seconds for one call of the allocator; 0 for no limit */
    double total_limit;   /* the same for the whole job */
    bool no_fork;         /* for debuggers: run right here, without any protection */
};

struct outcome {
    struct check_record check;
    double seconds, libc_seconds; /* for one replay */
    uint64_t work;
    size_t printed;           /* bytes that were passed on */
    volatile bool is_waiting; /* for its turn */
    volatile bool finished;
};

struct outcome job_run(const struct job *job);

/* In the driver for a sparse heap: does the job that is handed over, as the child. */
_Noreturn void job_take_over(const char *name);

#endif
