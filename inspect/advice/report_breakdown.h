/* Where one trace's heap and time go, in words. */
#ifndef INSPECT_REPORT_BREAKDOWN_H
#define INSPECT_REPORT_BREAKDOWN_H

#include "model.h"
#include "profile.h"

struct breakdown_wish {
    bool is_full; /* otherwise no rows of zeros, no map, and only the first of each list */
    bool has_time;
};

/* profile is NULL if the allocator could not be watched. */
void report_breakdown(FILE *out, const struct sample *sample, const struct breakdown *breakdown,
                      const struct profile *profile, struct breakdown_wish wish);

#endif
