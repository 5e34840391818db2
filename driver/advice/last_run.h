/* Remembers a file's results from one run to the next, in the user's cache. */
#ifndef DRIVER_LAST_RUN_H
#define DRIVER_LAST_RUN_H

#include "losses.h"

struct last_run {
    double index;
    struct last_result {
        double util, versus_libc;
    } * results; /* one for each of this run's, for the caller to free; NULL if there was no run */
};

/* Gives the last passing run with the same identity and traces, and keeps this one in its place. */
struct last_run exchange_last_run(const char *identity, const struct standing *standing,
                                  double index);

#endif
