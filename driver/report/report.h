/* The tables and summary lines, in the forms that the courses' grading scripts match. */
#ifndef DRIVER_REPORT_H
#define DRIVER_REPORT_H

#include <stdio.h>

#include "summary.h"

void report_tables(FILE *out, const struct summary *summary);
void report_tabbed_table(FILE *out, const struct summary *summary);

/* For right before the verdict, where they stay on the screen. */
void report_notes(FILE *out, const struct summary *summary);
void report_verdict(FILE *out, const struct summary *summary);

#endif
