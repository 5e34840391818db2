/* Puts a failure into words. */
#ifndef DRIVER_REPORT_FAILURE_H
#define DRIVER_REPORT_FAILURE_H

#include "driver/replay/check.h"
#include "driver/replay/result.h"

/* The names that --json uses. */
const char *failure_name(enum failure_kind kind);
const char *hint_name(enum hint hint);

/* The trace line that the failure belongs to. 0 for mm_init and for timing. */
uint32_t failure_line(const struct trace *trace, const struct failure *failure);

/* The call that comes before the first request, if there is one. */
void print_start(FILE *out, const struct subject *subject);

/* The allocator's function that was called, such as "mm_free". */
const char *failed_function(const struct check_plan *plan, const struct failure *failure);

/* One line, for the caller to free. */
char *failure_headline(const struct check_plan *plan, const struct failure *failure);

/* The first line of a report. others is how many more traces fail from its cause. */
void report_heading(FILE *out, const struct result *result, size_t others);

/* What the driver saw: request, evidence, blocks and the stack. */
void report_failure(FILE *out, const struct check_plan *plan, const struct failure *failure,
                    bool has_suspects);
void report_hints(FILE *out, const struct failure *failure);

#endif
