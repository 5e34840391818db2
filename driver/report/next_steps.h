/* The commands that a report ends with, ready to paste. */
#ifndef DRIVER_NEXT_STEPS_H
#define DRIVER_NEXT_STEPS_H

#include "driver/command/options.h"

/* function is the one of the allocator in which gdb is to stop. */
void print_next_steps(FILE *out, const struct options *options, const struct subject *subject,
                      const char *trace_path, const struct failure *failure, const char *function);

#endif
