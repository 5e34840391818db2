/* Advice as text for people, and in JSON. */
#ifndef INSPECT_REPORT_ADVICE_H
#define INSPECT_REPORT_ADVICE_H

#include <stdio.h>

#include "advice.h"
#include "driver/support/json.h"

/* What is left to gain, and what could not be estimated. */
void report_prospects(FILE *out, const struct advice *advice);

/* That, and the tips. The lesser of them are left out if it would take more than so many lines. */
void report_advice(FILE *out, const struct advice *advice, size_t lines);

void report_advice_as_json(struct json *json, const struct advice *advice);

#endif
