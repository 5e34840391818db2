/*
 * Lets drivers that run at the same time share the machine. All may check at once, but one that
 * is timed runs alone. They agree by locks on one file, which also keeps libc's times for them all.
 * Until turns_join is called, the other functions do nothing.
 */
#ifndef LAUNCH_TURNS_H
#define LAUNCH_TURNS_H

#include "driver/trace/trace.h"

/* Dies if the file cannot be used. The caller is at work from then on. */
void turns_join(const char *path);
bool takes_turns(void);

/* Locks are not inherited, so a parent rests while its child works. */
void turns_rest(void);
void turns_work(void);

/* Waits until no one else is at work, and keeps it so until the process ends. */
void turns_run_alone(void);

/* For a process that runs alone: the seconds that libc took for that trace. */
void turns_offer_libc(const struct trace *trace, double seconds);

/*
 * Goes back to work once no one is left to be timed, which keeps the drivers on the same trace.
 * Returns the mean of the offers for that trace, which later ones do not change; or 0.
 */
double turns_resume(const struct trace *trace);

#endif
