/* Puts a failure into words. */
#ifndef DRIVER_REPORT_FAILURE_H
#define DRIVER_REPORT_FAILURE_H

#include "driver/replay/check.h"

/* The names that --json uses. */
const char *failure_name(enum failure_kind kind);
const char *hint_name(enum hint hint);

/* The trace line that the failure belongs to. 0 for mm_init and for timing. */
uint32_t failure_line(const struct trace *trace, const struct failure *failure);

/* The allocator's function that was called, such as "mm_free". */
const char *failed_function(const struct check_plan *plan, const struct failure *failure);

/* One line, for the caller to free. */
char *failure_headline(const struct check_plan *plan, const struct failure *failure);

/* The indented lines under the headline: request, evidence, blocks, source lines and hints. */
void report_failure(FILE *out, const struct check_plan *plan, const struct failure *failure);

/* What did not count against it. Each is said once in a run, for which said starts out zeroed. */
void report_remarks(FILE *out, const struct check_plan *plan, const struct remarks *remarks,
                    const char *trace_name, struct remarks *said);

#endif
