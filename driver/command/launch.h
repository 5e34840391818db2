/* `mdriver FILE.c`: hands the command line to a driver that is built around that file. */
#ifndef DRIVER_LAUNCH_H
#define DRIVER_LAUNCH_H

#include "options.h"

/* Returns only if this is the driver that the options ask for. Sets their program to the user's. */
void launch(struct options *options, char **argv);

/* A platform needs a result even for a file that cannot be run. */
void reject_for_platforms(const struct options *options, const char *reason);

#endif
