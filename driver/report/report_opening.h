/* The first lines: the allocator, the rules and the traces in force, and where each came from. */
#ifndef DRIVER_REPORT_OPENING_H
#define DRIVER_REPORT_OPENING_H

#include "driver/command/selection.h"

void report_opening(FILE *out, const struct options *options, const struct subject *subject,
                    const struct selection *selection);

void report_team(FILE *out, const struct subject *subject);

#endif
