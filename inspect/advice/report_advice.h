/* Advice in words, for people and in JSON. */
#ifndef INSPECT_REPORT_ADVICE_H
#define INSPECT_REPORT_ADVICE_H

#include <stdio.h>

#include "advice.h"
#include "driver/support/json.h"

void report_advice(FILE *out, const struct advice *advice);

/* Its keys, each after a comma. */
void report_advice_as_json(struct json *json, const struct advice *advice);

#endif
