/* Runs a trial that failed as any trace is run, so that nothing is reported on a worker's word. */
#ifndef INSPECT_WITNESS_H
#define INSPECT_WITNESS_H

#include "launch/command/lab.h"
#include "search.h"

/* A trace with its run, by the real build. */
struct witness {
    struct suite_entry entry;
    struct trace trace;
    struct result result;
    struct attempt attempt; /* points to those */
};

/* A job for a trace that is made up. It lacks the trace. */
struct job job_for_trials(const struct lab *lab);

/*
 * Takes over the trace. NULL if that passes, or cannot be run. needs_zeros may be NULL, and is set
 * if it passes only on the memory that its course gives it.
 */
struct witness *witness_for(const struct lab *lab, struct trace trace, bool *needs_zeros);
void witness_free(struct witness *witness);

/*
 * One that is cut down and saved in a file, in the place of the one that is given; or NULL. The
 * flag says that other traces have passed only on the memory that the course gives.
 */
struct witness *shrink_and_save(const struct lab *lab, struct witness *witness, bool needed_zeros);

#endif
