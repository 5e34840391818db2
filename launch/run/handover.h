/* Passes a job to the driver that was built for a sparse heap, in memory that both can map. */
#ifndef LAUNCH_HANDOVER_H
#define LAUNCH_HANDOVER_H

#include "launch/command/lab.h"

/* Names that memory, for that driver. */
static const char HANDOVER_VARIABLE[] = "MDRIVER_JOB";

/* Runs the job in that driver, and dies if it cannot. */
struct outcome hand_over(const struct job *job);

/* Those of the last job that was handed over. */
struct cuts last_cuts(void);

/* In that driver: does the job, as the child. */
_Noreturn void take_over(const char *name);

/* The same, where code has narrowed the value to 32 bits or fewer. */
void note_cut(uint64_t value, const void *code);

#endif
