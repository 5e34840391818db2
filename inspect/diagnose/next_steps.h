/* The commands that a report ends with, ready to paste. */
#ifndef INSPECT_NEXT_STEPS_H
#define INSPECT_NEXT_STEPS_H

#include "finding.h"
#include "launch/command/lab.h"

/* finding may be NULL. */
void print_next_steps(FILE *out, const struct lab *lab, const struct check_plan *plan,
                      const char *trace_path, const struct failure *failure,
                      const struct finding *finding, bool is_made_up);

/* The one that checks this trace again. For the caller to free. */
char *repeat_command(const struct lab *lab, const char *trace_path);

/* Adds the options that bear on whether and how a trace fails. */
void add_rerun_options(struct words *words, const struct lab *lab);

#endif
