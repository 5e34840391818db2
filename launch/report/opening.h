/* The first lines: the allocator, the rules and the traces in force, and where each came from. */
#ifndef LAUNCH_OPENING_H
#define LAUNCH_OPENING_H

#include "launch/command/lab.h"

/* Also returns them, each after its kind and a tab. */
struct words report_opening(FILE *out, const struct lab *lab, const struct words *trace_lines);

void report_team(FILE *out, const struct subject *subject);

#endif
