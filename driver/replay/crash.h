/* Records how a child process meets its end, and the places in the code that led to it. */
#ifndef DRIVER_CRASH_H
#define DRIVER_CRASH_H

#include <signal.h>

#include "failure.h"

/* The parent sends this to learn where a child is stuck. */
enum { SIGNAL_STUCK = SIGUSR1 };

/* From now on a fatal signal or a call of exit fills in failure, all but its moment. */
void crash_catch(struct failure *failure);

/* For the sparse build, where code has narrowed the value to 32 bits or fewer. */
void crash_note_cut(uint64_t value, const void *code);

#endif
