/* A whole run, ready to be printed. */
#ifndef DRIVER_SUMMARY_H
#define DRIVER_SUMMARY_H

#include "driver/advice/losses.h"
#include "driver/command/options.h"

struct advice;

struct summary {
    const struct options *options;
    const struct subject *subject;
    const struct result *results;
    size_t count;
    struct score score;
    bool is_fallback;            /* the traces are ours, in place of a course's */
    const struct advice *advice; /* or NULL */
};

static inline struct standing standing_of(const struct summary *summary)
{
    return (struct standing){summary->results, summary->count, summary->subject->course,
                             summary->options->reference_kops};
}

#endif
