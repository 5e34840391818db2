/* Turns a backtrace into the allocator's functions and source lines, with addr2line. */
#ifndef DRIVER_SOURCE_LINES_H
#define DRIVER_SOURCE_LINES_H

#include <stdint.h>
#include <stdio.h>

void print_source_lines(FILE *out, const uintptr_t *frames, unsigned count);

#endif
