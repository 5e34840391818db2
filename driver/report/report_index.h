/* The lines that grading scripts look for, whichever table comes before them. */
#ifndef DRIVER_REPORT_INDEX_H
#define DRIVER_REPORT_INDEX_H

#include <stdio.h>

#include "summary.h"

/* number is the trace's row in the table. */
void report_error_line(FILE *out, const struct result *result, size_t number, bool names_trace);

void report_index_line(FILE *out, const struct summary *summary, int decimals);

/* Those of -g and -A. */
void report_grader_lines(FILE *out, const struct score *score);
void report_autolab_line(FILE *out, const struct score *score, enum autolab_form form);

#endif
