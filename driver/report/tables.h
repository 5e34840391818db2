/* The tables and summary lines, in the forms that the courses' grading scripts match. */
#ifndef DRIVER_TABLES_H
#define DRIVER_TABLES_H

#include "driver/command/options.h"
#include "driver/score/score.h"
#include "driver/support/support.h"

/* How results are laid out. */
struct form {
    void (*error_line)(FILE *out, const struct result *result, size_t row);
    void (*tables)(FILE *out, const struct summary *summary, const struct options *options);
    void (*index)(FILE *out, const struct summary *summary); /* of a timed run that passed */
    bool is_modest; /* it does not call an allocator correct */
};
extern const struct form USUAL_FORM;

/* The last line or lines. */
void report_verdict(FILE *out, const struct summary *summary, const struct form *form);

void report_table(FILE *out, const struct summary *summary, bool for_libc);
void report_tabbed_table(FILE *out, const struct summary *summary);
void report_index_line(FILE *out, const struct summary *summary, int decimals);
void report_grader_lines(FILE *out, const struct score *score); /* those of -g */

#endif
