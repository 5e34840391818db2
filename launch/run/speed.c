#include "speed.h"

#include "driver/replay/supervisor.h"
#include "driver/support/support.h"
#include "launch/subject/subject.h"
#include "memlib.h"
#include "meter.h"
#include "turns.h"

static const double TURN_BUDGET = 0.03; /* seconds for a trace, among drivers that take turns */
static const double UNITS_A_SECOND = 4e9;
enum {
    WARMED_BYTES = 32 << 20,
    UNITS_A_REQUEST = 10,       /* the call itself, and the loop that makes it */
    LIBC_UNITS_A_REQUEST = 100, /* libc is not instrumented, so it is charged a flat price */
};

static struct warming {
    void (*clean)(void);
    size_t extent;
} warming;

/* libc is timed on pages that it has used before, so the system's first touch must not count. */
static void clean_and_warm(void)
{
    warming.clean();
    size_t size = (size_t)smaller(smaller(warming.extent, mem_accessible()), WARMED_BYTES);
    volatile unsigned char *heap = mem_heap_lo();
    for (size_t offset = 0; offset < size; offset += mem_pagesize())
        heap[offset] = heap[offset];
}

void time_allocator(const struct job *job, struct outcome *outcome)
{
    struct contender contenders[] = {contender_of(&job->plan), libc_contender()};
    if (subject_of(&job->plan)->interface->is_plain) {
        warming = (struct warming){contenders[0].clean, outcome->check.usage.extent};
        contenders[0].clean = clean_and_warm;
    }
    outcome->is_waiting = takes_turns();
    turns_run_alone();
    outcome->is_waiting = false;
    double seconds[2];
    time_contenders(job->plan.trace, contenders, 2, takes_turns() ? TURN_BUDGET : TIMING_BUDGET,
                    seconds);
    if (takes_turns())
        turns_offer_libc(job->plan.trace, seconds[1]);
    outcome->seconds = seconds[0];
    outcome->libc_seconds = seconds[1];
}

void count_work(const struct job *job, struct outcome *outcome)
{
    uint64_t requests = job->plan.trace->request_count;
    struct contender contender = contender_of(&job->plan);
    meter_start(mem_heap_lo(), outcome->check.usage.extent);
    replay_once(job->plan.trace, &contender);
    outcome->work = meter_units() + UNITS_A_REQUEST * requests;
    outcome->seconds = (double)outcome->work / UNITS_A_SECOND;
    outcome->libc_seconds = (double)(LIBC_UNITS_A_REQUEST * requests) / UNITS_A_SECOND;
}

static void work_in_turn(const struct job *job, struct outcome *shared)
{
    shared->is_waiting = true;
    turns_work();
    shared->is_waiting = false;
    job_work(job, shared);
}

struct outcome run_in_turn(const struct job *job)
{
    struct outcome *shared = map_pages(sizeof *shared, PAGES_SHARED);
    turns_rest();
    struct outcome outcome = supervise(job, shared, work_in_turn);
    unmap_pages(shared, sizeof *shared);
    /* libc gets one figure for all drivers. What this one saw of it tells the machine's pace. */
    double agreed = turns_resume(job->plan.trace);
    if (agreed > 0 && outcome.libc_seconds > 0) {
        outcome.seconds *= agreed / outcome.libc_seconds;
        outcome.libc_seconds = agreed;
    }
    return outcome;
}
