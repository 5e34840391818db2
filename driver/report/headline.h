/* Puts a failure into one line. */
#ifndef DRIVER_HEADLINE_H
#define DRIVER_HEADLINE_H

#include "driver/replay/check.h"

/* The name that --json uses. */
const char *failure_name(enum failure_kind kind);

/* The request that failed, and its line in the trace. NULL and 0 for mm_init and for timing. */
const struct request *failed_request(const struct trace *trace, const struct failure *failure);
uint32_t failure_line(const struct trace *trace, const struct failure *failure);

/* The allocator's function that was called, such as "mm_free". */
const char *failed_function(const struct check_plan *plan, const struct failure *failure);

/* For the caller to free. */
char *failure_headline(const struct check_plan *plan, const struct failure *failure);

#endif
