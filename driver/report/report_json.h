#ifndef DRIVER_REPORT_JSON_H
#define DRIVER_REPORT_JSON_H

#include <stdio.h>

#include "summary.h"

/* One object, whose keys docs/driver.md lists. */
void report_json(FILE *out, const struct summary *summary);

#endif
