/* What the driver saw of a failure, in words. */
#ifndef LAUNCH_FAILURE_REPORT_H
#define LAUNCH_FAILURE_REPORT_H

#include <stdio.h>

#include "driver/report/headline.h"
#include "driver/score/score.h"

/* A few words, which live to the end of the calling expression. */
struct phrase {
    char text[96];
};

static inline bool is_near_null(uint64_t address)
{
    return (uintptr_t)(address + 256) < 2 * 256;
}

/* "heap offset 24", and how that lies to the heap. */
struct phrase address_phrase(uint64_t address, uint64_t heap_start, size_t heap_size);

/* The call that comes before the first request, if there is one. */
void print_start(FILE *out, const struct allocator *allocator);

/* The first line of a report. others is how many more traces fail from its cause. */
void report_heading(FILE *out, const struct result *result, size_t others);

/* The request, the evidence and the blocks. */
void report_failure(FILE *out, const struct check_plan *plan, const struct failure *failure,
                    bool has_suspects);

#endif
