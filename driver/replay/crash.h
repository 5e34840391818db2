/* Records how and where a child process meets its end. */
#ifndef DRIVER_CRASH_H
#define DRIVER_CRASH_H

#include <signal.h>

#include "failure.h"

/* The parent sends this to learn where a child is stuck. */
enum { SIGNAL_STUCK = SIGUSR1 };

/* From now on a fatal signal or a call of exit fills in failure, all but its moment. */
void crash_catch(struct failure *failure);

#endif
