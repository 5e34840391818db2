/* The replay's checks and the shrinker, on an allocator that makes one mistake to order. */
#include "driver/replay/job.h"
#include "inspect/diagnose/shrink.h"
#include "launch/subject/subject.h"
#include "memlib.h"
#include "tests/programs/expect.h"

enum { SPOILT_SIZE = 40 }; /* the mistake is made for a request of this size */

static enum { NONE, RETURNS_NULL, MISALIGNS, LEAVES_HEAP, OVERLAPS, DAMAGES, OVERRUNS } mistake;
static unsigned char *last_block;

static bool start(void)
{
    last_block = NULL;
    return true;
}

static void *bump(size_t size)
{
    unsigned char *before = last_block;
    last_block = mem_sbrk((intptr_t)(size + 15) / 8 * 8);
    if (size != SPOILT_SIZE || !before)
        return last_block;
    unsigned char *end = (unsigned char *)mem_heap_hi() + 1;
    before[3] ^= mistake == DAMAGES;
    end[0] ^= mistake == OVERRUNS;
    unsigned char *const results[] = {last_block, NULL,       last_block + 4, end,
                                      before,     last_block, last_block};
    return results[mistake];
}

static void keep(void *payload)
{
    (void)payload;
}

static const struct subject SUBJECT = {
    .allocator = {.alignment = 8, .init = start, .malloc = bump, .free = keep}};

static struct job job_for(const struct trace *trace)
{
    return (struct job){.plan = {&SUBJECT.allocator, trace, 1 << 20, .level = CHECK_PAYLOADS}};
}

static struct request requests[] = {{8, 1, REQUEST_MALLOC}, {24, 2, REQUEST_MALLOC},
                                    {0, 1, REQUEST_FREE},   {SPOILT_SIZE, 3, REQUEST_MALLOC},
                                    {8, 4, REQUEST_MALLOC}, {0, 2, REQUEST_FREE}};
static const struct trace TRACE = {requests, (uint32_t[6]){0}, 6, (uint64_t[5]){0}, 5, WEIGHT_BOTH};

static void a_sound_run_has_its_placements(void)
{
    struct placement placements[6];
    struct job job = job_for(&TRACE);
    job.plan.placements = placements;
    job.no_fork = true;
    mistake = NONE;
    struct check_record record = job_run(&job).check;
    EXPECT(record.failure.kind == FAILURE_NONE && record.usage.charged == 112);
    EXPECT(placements[1].offset == 16 && placements[3].offset == 48 &&
           placements[3].heap_size == 96);
}

static void each_mistake_is_found_where_it_shows(void)
{
    static const struct {
        enum failure_kind kind;
        uint32_t step, victim;
    } WANTED[] = {
        [RETURNS_NULL] = {FAILURE_NULL, 4, 0},        [MISALIGNS] = {FAILURE_MISALIGNED, 4, 0},
        [LEAVES_HEAP] = {FAILURE_OUTSIDE_HEAP, 4, 0}, [OVERLAPS] = {FAILURE_OVERLAP, 4, 2},
        [DAMAGES] = {FAILURE_DAMAGED, 6, 2},          [OVERRUNS] = {FAILURE_PAST_BREAK, 4, 0}};
    struct job job = job_for(&TRACE);
    for (mistake = RETURNS_NULL; mistake <= OVERRUNS; mistake++) {
        struct failure failure = job_run(&job).check.failure;
        EXPECT(failure.kind == WANTED[mistake].kind && failure.at.step == WANTED[mistake].step);
        EXPECT(failure.victim.block == WANTED[mistake].victim);
    }
}

static void shrinking_keeps_only_what_the_failure_needs(void)
{
    mistake = OVERLAPS;
    struct job job = job_for(&TRACE);
    struct failure failure = job_run(&job).check.failure;
    struct trace small = shrink(&job, &failure);
    EXPECT(small.request_count == 2 && small.requests[1].size == SPOILT_SIZE);
    job.plan.trace = &small;
    EXPECT(job_run(&job).check.failure.kind == FAILURE_OVERLAP);
    trace_free(&small);
}

int main(void)
{
    RUN(a_sound_run_has_its_placements);
    RUN(each_mistake_is_found_where_it_shows);
    RUN(shrinking_keeps_only_what_the_failure_needs);
    return 0;
}
