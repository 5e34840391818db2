/* What Gradescope, Autolab and our scripts read. A file appears whole or not at all. */
#ifndef LAUNCH_PLATFORMS_H
#define LAUNCH_PLATFORMS_H

#include "launch/command/lab.h"

/* opening is what the run printed before its tables. */
void write_gradescope(const struct lab *lab, const char *opening);

/* The line of -A, and the file of --table. */
void report_autolab_line(FILE *out, const struct score *score, enum autolab_form form);
void write_table(const struct lab *lab);

/* A platform needs a result even for a file that cannot be run. */
void reject_for_platforms(const struct lab *lab, const char *reason);

#endif
