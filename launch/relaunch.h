/* Hands the command line to another driver: one around FILE.c, or one that can do more. */
#ifndef LAUNCH_RELAUNCH_H
#define LAUNCH_RELAUNCH_H

#include "launch/command/lab.h"
#include "launch/support/process.h"

/* Returns only if this is the driver that the options ask for. Sets their program to the user's. */
void relaunch(struct lab *lab, char **argv);

/*
 * For a driver without the inspector, when the trace in that row turns out to need it. The new one
 * repeats the run in silence until it calls catch_up for that row. Returns only if there is none.
 */
void relaunch_with_inspector(const struct lab *lab, char **argv, size_t row);
void catch_up(size_t row);

/* Starts this very driver again, with the same options. */
struct process second_driver(const struct lab *lab, char **argv);

#endif
