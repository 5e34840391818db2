/*
 * Traces that count, but that the student must not see. A second driver runs them after the others.
 * Their results never join this run's, so no report, table or page can give them away.
 */
#ifndef LAUNCH_HIDDEN_H
#define LAUNCH_HIDDEN_H

#include "launch/command/lab.h"
#include "launch/support/process.h"

/* Makes this driver the second one, if it was started as that. */
void join_hidden_run(struct lab *lab, struct options *options);
bool is_hidden_run(void);
void hand_back_results(const struct summary *summary);

/* Fills in lab->hidden, and counts those traces in the run's points. command starts a driver. */
void run_hidden_traces(struct lab *lab, struct process *command);

/* The run with its hidden traces, for the instructor. Its results are for the caller to free. */
struct summary whole_summary(const struct lab *lab);

#endif
