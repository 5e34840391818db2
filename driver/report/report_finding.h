/* The part of a failure's report that comes from watching. */
#ifndef DRIVER_REPORT_FINDING_H
#define DRIVER_REPORT_FINDING_H

#include "driver/diagnose/finding.h"

/* plan is that of the trace that failed. */
void report_finding(FILE *out, const struct finding *finding, const struct check_plan *plan);

/* What the line did, for the caller to free. */
char *describe_role(const struct suspect *suspect, const struct fault *fault);

#endif
