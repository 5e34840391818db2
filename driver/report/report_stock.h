/* For --stock: the results, laid out as the course's own driver has them. */
#ifndef DRIVER_REPORT_STOCK_H
#define DRIVER_REPORT_STOCK_H

#include <stdio.h>

#include "summary.h"

void report_stock_tables(FILE *out, const struct summary *summary);

/* For a run without failures. */
void report_stock_index(FILE *out, const struct summary *summary);

#endif
