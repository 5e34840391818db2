/* The places in the code that led to a crash. */
#ifndef LAUNCH_FRAMES_H
#define LAUNCH_FRAMES_H

#include "driver/replay/failure.h"

/* For a signal handler, with its context; or with NULL, for a call of exit. */
void mdriver_record_crash(struct failure *failure, const void *context);

#endif
