/* Turns the places in a failure into the allocator's functions and source lines. */
#ifndef INSPECT_SOURCE_LINES_H
#define INSPECT_SOURCE_LINES_H

#include <stdio.h>

#include "launch/command/lab.h"

void print_source_lines(FILE *out, const struct check_plan *plan, const struct result *result);

#endif
