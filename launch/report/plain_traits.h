/* The opening lines about a plain allocator: its functions, its memory and its limits. */
#ifndef LAUNCH_PLAIN_TRAITS_H
#define LAUNCH_PLAIN_TRAITS_H

#include <stdio.h>

#include "launch/subject/subject.h"

void report_traits(FILE *out, const struct subject *subject, size_t heap_limit);

#endif
