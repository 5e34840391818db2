/* The text of --explain. */
#ifndef INSPECT_REPORT_BREAKDOWN_H
#define INSPECT_REPORT_BREAKDOWN_H

#include "breakdown.h"
#include "profile.h"

/* profile is NULL if the allocator could not be watched, and then obstacle says why. */
void report_breakdown(FILE *out, const char *name, const struct trace *trace,
                      const struct breakdown *breakdown, const struct profile *profile,
                      const char *obstacle);

#endif
