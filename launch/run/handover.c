#include "handover.h"

#include <errno.h>

#include "driver/replay/supervisor.h"
#include "focus.h"
#include "launch/heap/sparse.h"
#include "launch/subject/conditions.h"
#include "launch/subject/rebuild.h"
#include "launch/support/process.h"
#include "launch/support/shared_memory.h"

struct handover {
    struct outcome outcome; /* first, so that its address is the handover's */
    struct cuts cuts;
    struct job job; /* its pointers are for the receiver to set */
    struct trace trace;
    struct focus focus;
    struct conditions conditions;
    struct shared_memory memory; /* that all this is in; of no use to the receiver */
    struct request requests[];   /* and after them their lines */
};

static struct cuts cuts_of_last_job;
static struct handover *received;

static struct handover *handover_open(const struct job *job)
{
    const struct trace *trace = job->plan.trace;
    size_t count = trace->request_count;
    size_t size =
        sizeof(struct handover) + count * (sizeof *trace->requests + sizeof *trace->lines);
    struct shared_memory memory = shared_memory_create(size);
    struct handover *handover = memory.start;
    if (!handover)
        die("there is no memory to pass the trace on in: %s", strerror(errno));
    *handover =
        (struct handover){.job = *job, .trace = *trace, .focus = last_focus(), .memory = memory};
    handover->conditions = conditions_of(&job->plan);
    memcpy(handover->requests, trace->requests, count * sizeof *trace->requests);
    memcpy(handover->requests + count, trace->lines, count * sizeof *trace->lines);
    return handover;
}

static void start_driver(const struct job *job, struct outcome *shared)
{
    struct process process = {.words = sparse_driver(&subject_of(&job->plan)->facts)->command};
    words_add(&process.environment, "%s=%s", HANDOVER_VARIABLE,
              ((struct handover *)shared)->memory.name);
    process_become(&process);
    die("%s: cannot run: %s", process.words.items[0], strerror(errno));
}

struct outcome hand_over(const struct job *job)
{
    struct handover *handover = handover_open(job);
    struct shared_memory memory = handover->memory;
    struct outcome outcome = supervise(job, &handover->outcome, start_driver);
    cuts_of_last_job = handover->cuts;
    shared_memory_free(&memory);
    return outcome;
}

struct cuts last_cuts(void)
{
    return cuts_of_last_job;
}

void take_over(const char *name)
{
    received = shared_memory_join(name);
    if (!received)
        die("%s does not name a job", HANDOVER_VARIABLE);
    struct subject subject = subject_under(&received->conditions);
    received->trace.requests = received->requests;
    received->trace.lines = (uint32_t *)(received->requests + received->trace.request_count);
    received->job.plan.trace = &received->trace;
    received->job.plan.allocator = &subject.allocator;
    received->job.plan.far = &SPARSE_HEAP;
    if (received->job.plan.observer.before_step)
        set_focus(&received->job.plan, received->focus);
    job_work(&received->job, &received->outcome);
}

/* A negative number loses nothing by it. */
void note_cut(uint64_t value, const void *code)
{
    if (value <= UINT32_MAX || value > INT64_MAX || !received)
        return;
    static uintptr_t image_start;
    image_start = image_start ? image_start : executable_image().start;
    struct narrowing cut = {(uintptr_t)code - 1 - image_start, value};
    struct narrowing *cuts = received->cuts.list;
    size_t place = 0;
    while (place < MAX_CUTS && cuts[place].code && cuts[place].code != cut.code)
        place++;
    if (place < MAX_CUTS && !cuts[place].code)
        cuts[place] = cut;
}
