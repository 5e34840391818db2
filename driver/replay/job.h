/* Checks and times one trace in a process of its own, and records how that meets its end. */
#ifndef DRIVER_JOB_H
#define DRIVER_JOB_H

#include <signal.h>

#include "check.h"
#include "timing.h"

/* The parent sends this to learn where a child is stuck. */
enum { SIGNAL_STUCK = SIGUSR1 };

/* Seconds for one call, in reruns of a trace that is known to hang. */
static const double KNOWN_HANG_LIMIT = 0.25;

struct outcome {
    struct check_record check;
    double seconds, libc_seconds; /* for one replay */
    uint64_t work;                /* if that was counted in place of the time */
    size_t printed;               /* bytes that were passed on */
    volatile bool is_waiting;     /* for others, so that the time limits do not run */
    volatile bool finished;
};

struct job {
    struct check_plan plan;
    const char *label;    /* for the progress line, or NULL for none */
    enum pass skips_from; /* this pass and the later ones are left out, unless it is the first */
    bool audible;         /* pass on what the allocator prints during audible_pass */
    enum pass audible_pass;
    double request_limit; /* seconds for one call of the allocator; 0 for no limit */
    double total_limit;   /* the same for the whole job */
    bool no_fork;         /* for debuggers: run right here, without any protection */
    void (*measure)(const struct job *job, struct outcome *outcome); /* NULL to only check */
    struct outcome (*run_apart)(const struct job *job);              /* NULL for the usual child */
};

struct outcome job_run(const struct job *job);

/* The usual measure, and the allocator as it takes part in that. */
void time_against_libc(const struct job *job, struct outcome *outcome);
struct contender contender_of(const struct check_plan *plan);

/* The whole life of the child. It writes the outcome as it goes, and so that must be shared. */
_Noreturn void job_work(const struct job *job, struct outcome *outcome);

/* Reserves the heap that the passes run on, or dies. */
void set_up_heap(const struct check_plan *plan);

#endif
