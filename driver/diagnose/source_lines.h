/* Turns the places in a failure into the allocator's functions and source lines. */
#ifndef DRIVER_SOURCE_LINES_H
#define DRIVER_SOURCE_LINES_H

#include <stdio.h>

#include "driver/replay/check.h"

void print_source_lines(FILE *out, const struct check_plan *plan, const struct failure *failure);

#endif
