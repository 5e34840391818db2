/* Turns a backtrace into the allocator's functions and source lines, with addr2line. */
#ifndef DRIVER_SOURCE_LINES_H
#define DRIVER_SOURCE_LINES_H

#include <stdint.h>
#include <stdio.h>

/* Names the executable for systems that have no /proc. */
void source_lines_init(const char *program);

/* The path of this program. */
const char *executable_path(void);

void print_source_lines(FILE *out, const uintptr_t *frames, unsigned count);

#endif
