/* A few lines after the index of a passing run, for a person at a terminal. */
#ifndef DRIVER_REPORT_NUDGES_H
#define DRIVER_REPORT_NUDGES_H

#include "driver/advice/last_run.h"
#include "summary.h"

void report_nudges(FILE *out, const struct summary *summary, const struct last_run *last);

#endif
