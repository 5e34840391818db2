/* The text of --explain. */
#ifndef DRIVER_REPORT_LAYOUT_H
#define DRIVER_REPORT_LAYOUT_H

#include "driver/diagnose/layout.h"
#include "driver/diagnose/profile.h"

/* profile is NULL if the allocator could not be watched, and then obstacle says why. */
void report_layout(FILE *out, const char *name, const struct trace *trace,
                   const struct layout *layout, const struct profile *profile,
                   const char *obstacle);

#endif
