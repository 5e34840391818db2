#include "shrink.h"

#include <stdlib.h>
#include <string.h>
#include <sys/times.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "launch/run/speed.h"
#include "launch/subject/rebuild.h"
#include "launch/subject/subject.h"
#include "rerun.h"

static const double BUDGET = 20;       /* seconds; after that the best so far is the answer */
static const double RETRY_BUDGET = 8;  /* the same, for starting again elsewhere */
static const double HANG_LIMIT = 0.05; /* many tries hang, so they must be cut short */
static const double BYTES_A_SECOND = 500e6;
enum {
    POLISH_LIMIT = 32, /* requests; the costlier cuts wait until so few are left */
    SMALL_ENOUGH = 10,
    RETRIES = 32,
};

/* A report counts its effort, in about nanoseconds, so that load does not change it. */
enum {
    QUICK_EFFORT = 900000000,
    EFFORT_OF_A_TRY = 1500000,
    EMULATED_TRY = 6, /* times as much */
    EFFORT_OF_A_HANG = 25000000,
    EFFORT_OF_A_REQUEST = 200, /* and 2 for each live block, which a search may pass */
    EFFORT_OF_A_DRAFT = 10,    /* for each request */
    QUICK_SECONDS = 3,         /* of processor time, for a file that prints its heap at each call */
};

struct shrinker {
    struct job job;
    struct failure goal;
    struct trace best;
    struct request *draft; /* room for as many requests as best has */
    double deadline;       /* or 0, and then the effort is counted */
    int64_t effort_left;
    double processor_limit;
    bool is_wasteful; /* it ran out of a heap that was mostly free */
    bool traces_back; /* failures are compared where they began, which takes more runs */
};

static bool fails_alike(const struct failure *a, const struct failure *b)
{
    if (a->refused && b->refused && b->kind != FAILURE_OUT_OF_MEMORY &&
        a->kind != FAILURE_OUT_OF_MEMORY)
        return a->at.pass == b->at.pass; /* a refusal that goes unchecked can end in any way */
    return a->kind == b->kind && a->at.pass == b->at.pass && a->code == b->code &&
           a->in_checker == b->in_checker;
}

static double children_seconds(void)
{
    struct tms used;
    times(&used);
    return (double)(used.tms_cutime + used.tms_cstime) / (double)sysconf(_SC_CLK_TCK);
}

static bool may_go_on(const struct shrinker *shrinker)
{
    if (shrinker->deadline > 0)
        return monotonic_seconds() < shrinker->deadline;
    return shrinker->effort_left > 0 && children_seconds() < shrinker->processor_limit;
}

/* False, and nothing is spent, if running the trace could cost more than half of what is left. */
static bool can_afford(struct shrinker *shrinker, const struct trace *trace)
{
    int64_t effort =
        EFFORT_OF_A_TRY * (is_emulated(&subject_of(&shrinker->job.plan)->facts) ? EMULATED_TRY : 1);
    int64_t live = 0;
    for (const struct request *it = trace->requests; it < trace->requests + trace->request_count;
         it++) {
        live += it->kind == REQUEST_MALLOC ? 1 : it->kind == REQUEST_FREE && it->block ? -1 : 0;
        effort += EFFORT_OF_A_REQUEST + 2 * live +
                  (belongs_to_try(it) ? 0 : (int64_t)smaller(it->size, 1 << 26) / 2);
    }
    bool is_cheap = shrinker->deadline > 0 || effort < shrinker->effort_left / 2;
    shrinker->effort_left -= is_cheap ? effort : EFFORT_OF_A_TRY;
    return is_cheap;
}

/* Takes the first count requests of the draft as the new best if they still fail alike. */
static bool try_draft(struct shrinker *shrinker, uint32_t count)
{
    struct trace trace = trace_repair(shrinker->draft, count, shrinker->best.block_count);
    shrinker->effort_left -= EFFORT_OF_A_DRAFT * (int64_t)shrinker->best.request_count;
    struct failure failure = {.kind = FAILURE_NONE};
    struct job job = shrinker->job;
    job.plan.trace = &trace;
    /* A trace that cannot fit the heap would fail with any allocator. */
    if (trace.request_count > 0 && may_go_on(shrinker) &&
        trace_peak(&trace, job.plan.allocator->alignment).bytes <= job.plan.heap_limit &&
        can_afford(shrinker, &trace))
        failure = job_run(&job).check.failure;
    shrinker->effort_left -= failure.kind == FAILURE_HANG ? EFFORT_OF_A_HANG : 0;
    if (failure.kind != FAILURE_NONE && shrinker->traces_back)
        failure = trace_back(&job, failure);
    /* Running out of memory is only the same fault while the memory is just as unused. */
    bool still_wasteful = !shrinker->is_wasteful || failure.live_bytes < failure.heap_size / 2;
    if (!fails_alike(&failure, &shrinker->goal) || !still_wasteful) {
        trace_free(&trace);
        return false;
    }
    /* What follows the failure cannot matter, except to a later pass. */
    uint32_t needed =
        failure.at.pass == PASS_FIRST ? (uint32_t)larger(failure.at.step, 1) : trace.request_count;
    trace_free(&shrinker->best);
    shrinker->best = trace_repair(trace.requests, needed, trace.block_count);
    trace_free(&trace);
    progress_show("shrinking: %u requests", (unsigned)shrinker->best.request_count);
    return true;
}

/* What a cut removes: a range of requests or of blocks, and optionally one block more. */
struct cut {
    enum unit { BLOCKS, REQUESTS } unit;
    uint32_t start, length;
    uint32_t other_block;
};

static uint32_t unit_count(const struct trace *trace, enum unit unit)
{
    return unit == BLOCKS ? trace->block_count : trace->request_count;
}

static bool try_cut(struct shrinker *shrinker, struct cut cut)
{
    const struct trace *best = &shrinker->best;
    uint32_t count = 0;
    for (uint32_t i = 0; i < best->request_count; i++) {
        uint32_t block = best->requests[i].block;
        bool in_range = (cut.unit == BLOCKS ? block : i) - cut.start < cut.length;
        if (!in_range && (block != cut.other_block || block == NULL_BLOCK))
            shrinker->draft[count++] = best->requests[i];
    }
    return count < best->request_count && try_draft(shrinker, count);
}

/*
 * Cuts halves, then quarters, and so on. While the trace is long, each size gets only so many
 * fruitless tries: sizes that are made simpler in between often let the large cuts succeed.
 */
static bool cut_ranges(struct shrinker *shrinker, enum unit unit, uint32_t max_misses)
{
    bool progress = false;
    for (uint32_t length = (unit_count(&shrinker->best, unit) + 1) / 2; length > 0; length /= 2) {
        uint32_t start = 0;
        for (uint32_t misses = 0; start < unit_count(&shrinker->best, unit) &&
                                  misses < max_misses && may_go_on(shrinker);) {
            if (try_cut(shrinker, (struct cut){unit, start, length, NULL_BLOCK})) {
                progress = true;
            } else {
                start += length;
                misses++;
            }
        }
    }
    return progress;
}

static bool cut_pair(struct shrinker *shrinker)
{
    for (uint32_t first = 1; first < shrinker->best.block_count; first++)
        for (uint32_t second = first + 1; second < shrinker->best.block_count; second++)
            if (try_cut(shrinker, (struct cut){BLOCKS, first, 1, second}))
                return true;
    return false;
}

static uint32_t draft_copy(struct shrinker *shrinker)
{
    uint32_t count = shrinker->best.request_count;
    memcpy(shrinker->draft, shrinker->best.requests, count * sizeof *shrinker->draft);
    return count;
}

/* Drops the block that request gone allocates, and adds its room to request heir. */
static bool try_merge(struct shrinker *shrinker, uint32_t gone, uint32_t heir)
{
    const struct trace *best = &shrinker->best;
    struct request victim = best->requests[gone];
    if (victim.kind != REQUEST_MALLOC || !allocates(&best->requests[heir]) ||
        best->requests[heir].block == victim.block)
        return false;
    for (uint64_t overhead = 0; overhead <= 16 && may_go_on(shrinker); overhead += 8) {
        uint32_t count = 0;
        for (uint32_t i = 0; i < best->request_count; i++) {
            shrinker->draft[count] = best->requests[i];
            shrinker->draft[count].size += i == heir ? align_up(victim.size, 8) + overhead : 0;
            count += best->requests[i].block != victim.block;
        }
        if (try_draft(shrinker, count))
            return true;
    }
    return false;
}

/* Blocks that only fill space cannot be cut, but one can take the room of two. */
static bool merge_neighbours(struct shrinker *shrinker)
{
    enum { REACH = 3 };
    bool progress = false;
    for (uint32_t distance = 1; distance <= REACH; distance++)
        for (uint32_t heir = 0;
             heir + distance < shrinker->best.request_count && may_go_on(shrinker); heir++)
            progress |= try_merge(shrinker, heir + distance, heir);
    return progress;
}

/* Doubling every size brings a fault that needs a full heap within fewer requests. */
static bool double_sizes(struct shrinker *shrinker)
{
    uint32_t before = draft_copy(shrinker);
    for (uint32_t i = 0; i < before; i++)
        shrinker->draft[i].size *= 2;
    return before > 1 && try_draft(shrinker, before - 1);
}

/* Small sizes are easier to follow on paper. */
static bool reduce_sizes(struct shrinker *shrinker)
{
    bool progress = false;
    for (uint32_t i = 0; i < shrinker->best.request_count; i++) {
        /* A try is only wrong while its size is what it is: too large, or more than is free. */
        if (belongs_to_try(&shrinker->best.requests[i]))
            continue;
        for (uint64_t size = 8;
             i < shrinker->best.request_count && size < shrinker->best.requests[i].size;
             size *= 2) {
            uint32_t count = draft_copy(shrinker);
            shrinker->draft[i].size = size;
            progress |= try_draft(shrinker, count);
        }
    }
    return progress;
}

static bool cut_something(struct shrinker *shrinker, uint32_t max_misses)
{
    bool progress = cut_ranges(shrinker, BLOCKS, max_misses);
    return cut_ranges(shrinker, REQUESTS, max_misses) || progress;
}

static bool improve(struct shrinker *shrinker)
{
    enum { QUICK_MISSES = 8 };
    if ((shrinker->goal.kind == FAILURE_OUT_OF_MEMORY || shrinker->goal.refused) &&
        !has_tries(&shrinker->best) && double_sizes(shrinker))
        return true;
    if (cut_something(shrinker, QUICK_MISSES) || cut_something(shrinker, UINT32_MAX))
        return true;
    uint32_t count = shrinker->best.request_count;
    if (count >= SMALL_ENOUGH && merge_neighbours(shrinker))
        return true;
    return count <= POLISH_LIMIT && (reduce_sizes(shrinker) || cut_pair(shrinker));
}

/* Shrinks the trace's requests from start on. Returns false if those do not fail alike. */
static bool shrink_from(struct shrinker *shrinker, const struct trace *trace, uint32_t start)
{
    shrinker->best =
        trace_repair(trace->requests + start, trace->request_count - start, trace->block_count);
    if (!try_draft(shrinker, draft_copy(shrinker)))
        return false;
    while (may_go_on(shrinker) && improve(shrinker))
        continue;
    return true;
}

static struct job quiet_job(const struct job *job, const struct failure *failure)
{
    struct job quiet = *job;
    quiet.measure = NULL;
    if (failure->at.pass == PASS_TIMING)
        quiet.measure = subject_of(&job->plan)->facts.counts_work ? count_work : time_allocator;
    quiet.skips_from = failure->at.pass + 1;
    quiet.audible = false;
    quiet.label = NULL;
    quiet.plan.placements = NULL;
    quiet.plan.repeat_all = failure->at.pass != PASS_FIRST;
    uint64_t used =
        job->plan.allocator->heap.is_all_there ? failure->live_bytes : failure->heap_size;
    quiet.request_limit = HANG_LIMIT + (double)used / BYTES_A_SECOND;
    return quiet;
}

struct trace shrink(const struct job *job, const struct failure *failure)
{
    const struct trace *trace = job->plan.trace;
    double start = monotonic_seconds();
    struct shrinker shrinker = {quiet_job(job, failure), *failure, .deadline = start + BUDGET,
                                .traces_back = true};
    shrinker.is_wasteful =
        failure->kind == FAILURE_OUT_OF_MEMORY && failure->live_bytes < failure->heap_size / 2;
    shrinker.draft = new_array(trace->request_count, sizeof *shrinker.draft);
    shrink_from(&shrinker, trace, 0);
    struct trace smallest = shrinker.best;

    /* Cutting can get stuck on one order of blocks. Later parts of the trace may hit the fault more
     * simply.
     */
    shrinker.deadline = start + RETRY_BUDGET;
    for (uint64_t retry = 1;
         retry < RETRIES && smallest.request_count >= SMALL_ENOUGH && may_go_on(&shrinker);
         retry++) {
        if (shrink_from(&shrinker, trace, (uint32_t)(retry * trace->request_count / RETRIES)) &&
            shrinker.best.request_count < smallest.request_count) {
            struct trace beaten = smallest;
            smallest = shrinker.best;
            shrinker.best = beaten;
        }
        trace_free(&shrinker.best);
    }
    progress_clear();
    free(shrinker.draft);
    return smallest;
}

struct trace shrink_quickly(const struct job *job, const struct failure *as_found)
{
    const struct trace *trace = job->plan.trace;
    uint32_t count = as_found->at.pass == PASS_FIRST ? (uint32_t)larger(as_found->at.step, 1)
                                                     : trace->request_count;
    struct shrinker shrinker = {quiet_job(job, as_found),
                                *as_found,
                                trace_repair(trace->requests, count, trace->block_count),
                                new_array(count, sizeof(struct request)),
                                0,
                                QUICK_EFFORT,
                                children_seconds() + QUICK_SECONDS,
                                .is_wasteful = as_found->refused && !has_tries(trace) &&
                                               as_found->live_bytes < as_found->heap_size / 2};
    shrinker.job.request_limit -= HANG_LIMIT / 2;
    /* The end of a long trace often fails alone, and is cheap to try. */
    for (uint32_t kept = POLISH_LIMIT;
         kept < shrinker.best.request_count / 4 && may_go_on(&shrinker); kept *= 2)
        try_cut(&shrinker,
                (struct cut){REQUESTS, 0, shrinker.best.request_count - kept, NULL_BLOCK});
    while (may_go_on(&shrinker) && improve(&shrinker))
        continue;
    progress_clear();
    free(shrinker.draft);
    return shrinker.best;
}
