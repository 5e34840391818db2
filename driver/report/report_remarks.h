/* What is worth a word, but does not count against the allocator. */
#ifndef DRIVER_REPORT_REMARKS_H
#define DRIVER_REPORT_REMARKS_H

#include "driver/diagnose/profile.h"

/* Each is said once in a run, for which said starts out zeroed. */
void report_remarks(FILE *out, const struct check_plan *plan, const struct remarks *remarks,
                    const char *trace_name, struct remarks *said);

void report_long_copy(FILE *out, const struct long_copy *copy, const char *trace_name,
                      uint32_t line);

#endif
