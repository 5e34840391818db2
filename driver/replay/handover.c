#include "handover.h"

#include <errno.h>

#include "driver/subject/rebuild.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

struct handover *handover_open(const struct job *job)
{
    const struct trace *trace = job->plan.trace;
    size_t count = trace->request_count;
    size_t size =
        sizeof(struct handover) + count * (sizeof *trace->requests + sizeof *trace->lines);
    struct shared_memory memory = shared_memory_create(size);
    struct handover *handover = memory.start;
    if (!handover)
        die("there is no memory to pass the trace on in: %s", strerror(errno));
    *handover = (struct handover){.job = *job, .trace = *trace, .memory = memory};
    if (job->plan.subject->origin == RULES_CHOSEN)
        snprintf(handover->course, sizeof handover->course, "%s", job->plan.subject->course->name);
    memcpy(handover->requests, trace->requests, count * sizeof *trace->requests);
    memcpy(handover->requests + count, trace->lines, count * sizeof *trace->lines);
    return handover;
}

void handover_close(struct handover *handover)
{
    struct shared_memory memory = handover->memory;
    shared_memory_free(&memory);
}

void handover_start_driver(const struct handover *handover)
{
    struct process process = {.words = sparse_driver(&handover->job.plan.subject->facts)->command};
    words_add(&process.environment, "%s=%s", HANDOVER_VARIABLE, handover->memory.name);
    process_become(&process);
    die("%s: cannot run: %s", process.words.items[0], strerror(errno));
}

struct handover *handover_receive(const char *name, struct subject *subject)
{
    struct handover *handover = shared_memory_join(name);
    if (!handover)
        die("%s does not name a job", HANDOVER_VARIABLE);
    *subject = subject_describe(course_named(handover->course));
    handover->trace.requests = handover->requests;
    handover->trace.lines = (uint32_t *)(handover->requests + handover->trace.request_count);
    handover->job.plan.trace = &handover->trace;
    handover->job.plan.subject = subject;
    return handover;
}
