/* What only a person at a terminal is shown. Scripts get the same output as ever. */
#ifndef LAUNCH_TERMINAL_H
#define LAUNCH_TERMINAL_H

#include "launch/command/lab.h"

/* Whether -V is to show that trace request by request. */
bool shows_requests(const struct lab *lab, const struct attempt *attempt);

/* Each that passed, with where it went and a bar of the heap. The plan has the placements. */
void report_requests(FILE *out, const struct check_plan *plan, const struct failure *failure);

/* The usual form, but it holds back each ERROR line that says the same as an earlier one. */
const struct form *folding_form(void);
void report_folded_errors(FILE *out, const struct summary *summary);

#endif
