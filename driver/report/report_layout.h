/* The text of --explain. */
#ifndef DRIVER_REPORT_LAYOUT_H
#define DRIVER_REPORT_LAYOUT_H

#include "driver/diagnose/layout.h"

void report_layout(FILE *out, const char *name, const struct trace *trace,
                   const struct layout *layout);

#endif
