/* Advice in words, for people and in JSON. */
#ifndef DRIVER_REPORT_ADVICE_H
#define DRIVER_REPORT_ADVICE_H

#include <stdio.h>

#include "driver/advice/advice.h"

void report_advice(FILE *out, const struct advice *advice);

/* Its keys, each after a comma. */
void report_advice_as_json(FILE *out, const struct advice *advice);

#endif
