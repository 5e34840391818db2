/* The opening lines about a plain allocator: its functions, its memory and its limits. */
#ifndef DRIVER_REPORT_TRAITS_H
#define DRIVER_REPORT_TRAITS_H

#include <stdio.h>

#include "driver/subject/subject.h"

void report_traits(FILE *out, const struct subject *subject, size_t heap_limit);

#endif
