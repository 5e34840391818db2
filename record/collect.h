/* Turns the spools that a recorded command has left into trace files. */
#ifndef RECORD_COLLECT_H
#define RECORD_COLLECT_H

#include <stdbool.h>
#include <sys/types.h>

/*
 * output gets the trace of the last program that main_pid ran, and OUTPUT.N.PROGRAM.rep each of the
 * others; older files of those names go. False, after a message, if no process loaded the recorder
 * or a trace is cut short.
 */
bool collect_traces(const char *folder, pid_t main_pid, const char *output);

#endif
