/* A few lines after the index of a passing run, for a person at a terminal. */
#ifndef LAUNCH_NUDGES_H
#define LAUNCH_NUDGES_H

#include "launch/command/lab.h"

void report_nudges(FILE *out, const struct lab *lab);

#endif
