/* The memory that an allocator has outside the heap, which no utilization shows. */
#ifndef DRIVER_REPORT_MEMORY_H
#define DRIVER_REPORT_MEMORY_H

#include <stdio.h>

#include "summary.h"

/* For a grade or under -V it is always printed, and otherwise if it is worth a remark. */
void report_memory(FILE *out, const struct summary *summary);

/* As keys of an object that is under way. */
void report_memory_as_json(FILE *out, const struct summary *summary);

/* As the last row of --table. */
void report_memory_as_row(FILE *out, const struct summary *summary);

#endif
