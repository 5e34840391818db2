/* Passes a job to the driver that was built for a sparse heap, in memory that both can map. */
#ifndef DRIVER_HANDOVER_H
#define DRIVER_HANDOVER_H

#include "driver/support/shared_memory.h"
#include "job.h"

/* Names that memory, for that driver. */
static const char HANDOVER_VARIABLE[] = "MDRIVER_JOB";

struct handover {
    struct outcome outcome; /* first, so that its address is the handover's */
    struct job job;         /* its pointers are for the receiver to set */
    struct trace trace;
    char course[32];
    struct shared_memory memory; /* that all this is in; of no use to the receiver */
    struct request requests[];   /* and after them their lines */
};

/* These die if they cannot. */
struct handover *handover_open(const struct job *job);
void handover_close(struct handover *handover);
_Noreturn void handover_start_driver(const struct handover *handover);
struct handover *handover_receive(const char *name, struct subject *subject);

#endif
