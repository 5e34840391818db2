/* Hands a finished run's results to each reader that was asked for: people, scripts, platforms. */
#ifndef DRIVER_RESULTS_H
#define DRIVER_RESULTS_H

#include "driver/report/summary.h"
#include "driver/support/support.h"
#include "run.h"

/* Sets the run's streams. */
void results_open(struct run *run);

enum exit_status results_deliver(struct run *run, const struct suite *suite,
                                 const struct summary *summary);

#endif
