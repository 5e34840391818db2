/* Advice in words, for people and in JSON. */
#ifndef DRIVER_REPORT_ADVICE_H
#define DRIVER_REPORT_ADVICE_H

#include <stdio.h>

#include "driver/advice/advice.h"

void report_advice(FILE *out, const struct advice *advice);

/* Its keys, each after a comma. */
void report_advice_as_json(FILE *out, const struct advice *advice);

/* These are for the caller to free. The first gives such as "realloc+growth". */
char *tip_name(const struct tip *tip);
char *tip_remedy(const struct tip *tip, const struct advice *advice);
char *tip_evidence(const struct tip *tip, const struct advice *advice);

#endif
