/* Which traces to run: those named, or else the course's own, or else ours. */
#ifndef DRIVER_SELECTION_H
#define DRIVER_SELECTION_H

#include "options.h"
#include "suite.h"

struct selection {
    struct suite suite;
    bool ends_with_check; /* its last trace is no part of the result, unless it alone fails */
    struct words lines;   /* that say where they came from */
    bool is_fallback;     /* ours, in place of a course's */
};

struct selection select_traces(const struct options *options, const struct subject *subject);

#endif
