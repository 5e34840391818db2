/* The commands that a report ends with, ready to paste. */
#ifndef DRIVER_NEXT_STEPS_H
#define DRIVER_NEXT_STEPS_H

#include "driver/command/options.h"
#include "driver/diagnose/finding.h"

/* finding may be NULL. */
void print_next_steps(FILE *out, const struct options *options, const struct check_plan *plan,
                      const char *trace_path, const struct failure *failure,
                      const struct finding *finding);

#endif
