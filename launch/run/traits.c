#include "traits.h"

#include "driver/support/support.h"
#include "launch/build/roles.h"
#include "launch/heap/regions.h"
#include "launch/heap/system_calls.h"
#include "launch/subject/statics.h"

static const double TRY_SECONDS = 1;
static const double GLANCE_SECONDS = 0.25;
static const double TRIAL_SECONDS = 5; /* for a whole trace */
enum {
    SMALL_REQUEST = 16,
    MOST_PARTS = 8,   /* an allocator that cannot keep one in so many bytes in use is at fault */
    LEAST_LIMIT = 16, /* a lower one is no design */
    ODD_SIZES = 24,   /* from 1 up, to see the alignment */
    MOST_BLOCKS = 1 << 17, /* room for this many is taken for no limit */
    LEAST_POOL_SIZE = 4096,
    MIXED_REQUESTS = 300,
    POOL_SIZE = 16 << 20,   /* so much, taken for one small block, is a pool */
    SPARE_ROOM = 512 << 10, /* for the break, in other runs than the one that was measured */
    ROOM_STEP = 64 << 10,
};

static struct job silent_job(const struct subject *subject, size_t heap_limit)
{
    size_t room = subject->facts.moves_break ? heap_limit / 2 / ROOM_STEP * ROOM_STEP : 0;
    return (struct job){{&subject->allocator, .heap_limit = heap_limit, .break_room = room,
                         .filling = FILL_NOTHING, .is_lenient = true},
                        .skips_from = PASS_AGAIN,
                        .total_limit = TRY_SECONDS};
}

/* What a trial's child leaves for its parent. */
static struct trial {
    struct failure failure;
    struct holdings holdings; /* at its end */
    uintptr_t address_bits;   /* those that are set in any payload's address */
    struct far_mappings far;
} * shared;

static void note_address(struct live_block before, struct live_block after)
{
    (void)before;
    shared->address_bits |= after.size > 0 ? (uintptr_t)after.payload : 0;
}

static void note_holdings(bool has_failed)
{
    (void)has_failed;
    shared->holdings = regions_holdings();
    shared->far = far_mappings();
}

static struct trial run_trial(struct job job, const struct trace *trace)
{
    job.plan.trace = trace;
    job.plan.observer = (struct step_observer){.passed = note_address, .finish = note_holdings};
    shared = map_pages(sizeof *shared, PAGES_SHARED);
    struct failure failure = job_run(&job).check.failure;
    struct trial trial = {failure, shared->holdings, shared->address_bits, shared->far};
    unmap_pages(shared, sizeof *shared);
    return trial;
}

/* Asks for that many blocks, each larger than the last by growth, and frees none. */
static struct trial try_blocks(struct job job, uint32_t count, uint64_t size, uint64_t growth)
{
    struct trace trace = {new_array(count, sizeof *trace.requests),
                          new_array(count, sizeof *trace.lines), count, .block_count = count + 1};
    for (uint32_t i = 0; i < count; i++)
        trace.requests[i] = (struct request){size + i * growth, i + 1, REQUEST_MALLOC};
    struct trial record = run_trial(job, &trace);
    trace_free(&trace);
    return record;
}

/* By its own choice, and not because the simulated heap is used up. */
static bool has_refused(const struct subject *subject, const struct failure *failure)
{
    bool says_no = failure->kind == FAILURE_NULL || failure->kind == FAILURE_OUT_OF_MEMORY ||
                   failure->kind == FAILURE_EXIT ||
                   (failure->kind == FAILURE_OUTSIDE_HEAP && failure->address == UINTPTR_MAX);
    return says_no && failure->at.step > 0 &&
           (!failure->refused || *subject->traits.array || subject->facts.room > 0);
}

/* Some state their limit in an assertion. */
static uint64_t find_largest(struct job job)
{
    uint64_t granted = 0;
    uint64_t refused = 0;
    for (uint64_t size = LEAST_LIMIT; size <= job.plan.heap_limit / 16 && granted + 1 != refused;
         size = refused ? granted + (refused - granted) / 2 : 4 * size) {
        struct failure failure = try_blocks(job, 1, size, 0).failure;
        bool says_no =
            has_refused(subject_of(&job.plan), &failure) || failure.kind == FAILURE_ABORT;
        if (failure.kind && (!says_no || granted == 0) && !refused)
            return 0;
        *(failure.kind ? &refused : &granted) = size;
    }
    return refused ? granted : 0;
}

/* How many blocks of that size it grants before it refuses one or aborts. 0 if it does neither. */
static uint64_t count_granted(struct job job, uint64_t size, bool *has_aborted)
{
    uint32_t count = (uint32_t)smaller(MOST_BLOCKS, job.plan.heap_limit / 16 / size + 1);
    struct failure failure = try_blocks(job, count, size, 0).failure;
    *has_aborted = failure.kind == FAILURE_ABORT && failure.at.step > 0;
    return *has_aborted || has_refused(subject_of(&job.plan), &failure) ? failure.at.step - 1 : 0;
}

/* An assertion is taken for a limit only if it is a pool's, or counts blocks of any size. */
static struct limits find_limits(struct job job)
{
    enum { OTHER_SIZE = 200, MEDIUM_SIZE = 2048 };
    struct limits limits = {.largest = find_largest(job)};
    bool has_aborted = false;
    uint64_t size = limits.largest ? limits.largest : MEDIUM_SIZE;
    job.total_limit = GLANCE_SECONDS;
    limits.bytes = count_granted(job, size, &has_aborted) * size;
    limits.bytes = has_aborted && !limits.largest ? 0 : limits.bytes;
    job.total_limit = limits.bytes ? TRIAL_SECONDS : GLANCE_SECONDS;
    limits.blocks = count_granted(job, 1, &limits.are_asserted);
    if (limits.blocks < 2 || (limits.are_asserted && !limits.bytes &&
                              count_granted(job, OTHER_SIZE, &has_aborted) != limits.blocks))
        limits.blocks = 0;
    if (!limits.largest && limits.bytes == limits.blocks * size)
        limits.bytes = 0; /* it is only their number */
    return limits;
}

/* It may show only for some sizes, or after a split. */
static unsigned find_alignment(struct job job, struct limits limits, unsigned most)
{
    enum { BLOCKS = 16, SIZE_BITS = 18 };
    struct request draft[MIXED_REQUESTS];
    uint32_t random = 1;
    for (uint32_t i = 0; i < MIXED_REQUESTS; i++) {
        random = random * 1664525 + 1013904223;
        bool frees = i % 3 == 2;
        draft[i] =
            (struct request){frees ? 0 : 1 + (random >> 8) % (2U << i % SIZE_BITS),
                             1 + (random >> 28) % BLOCKS, frees ? REQUEST_FREE : REQUEST_REALLOC};
    }
    struct trace whole = trace_repair(draft, MIXED_REQUESTS, BLOCKS + 1);
    struct trace mixed = trace_confine(&whole, limits, 1.0 / 2);
    uintptr_t bits =
        try_blocks(job, ODD_SIZES, 1, 1).address_bits | run_trial(job, &mixed).address_bits | most;
    trace_free(&whole);
    trace_free(&mixed);
    return (unsigned)(bits & -bits);
}

static bool takes_pool(struct job job)
{
    enum { BLOCKS = 64 };
    struct failure failure = try_blocks(job, BLOCKS, SMALL_REQUEST, 0).failure;
    return !failure.kind || (failure.at.step > 1 && has_refused(subject_of(&job.plan), &failure));
}

/* One that keeps its sizes in 16 bits cannot be given our usual pool. */
static void find_pool_size(struct subject *subject, struct job job)
{
    uint64_t *size = &subject->traits.pool_size;
    if (!words_value(&subject->facts.manifest, "pool-size") || takes_pool(job))
        return;
    *size = pool_size_for(subject, job.plan.heap_limit) / 2;
    while (*size >= LEAST_POOL_SIZE && !takes_pool(job))
        *size /= 2;
    *size = *size >= LEAST_POOL_SIZE ? *size : 0;
}

/* The heap is moved to the mapping that the first block comes from. */
static struct trial find_place(struct subject *subject, struct job job)
{
    struct trial first = try_blocks(job, 1, SMALL_REQUEST, 0);
    for (const struct far_mapping *it = first.far.list; it < first.far.list + first.far.count; it++)
        if (first.failure.kind == FAILURE_OUTSIDE_HEAP &&
            first.failure.address - (uintptr_t)it->start < it->size)
            subject->traits.first_page = (uintptr_t)it->start;
    if (subject->traits.first_page)
        first = try_blocks(job, 1, SMALL_REQUEST, 0);
    subject->traits.far_page = first.far.count > 0 ? (uintptr_t)first.far.list->start : 0;
    return first;
}

static bool came_from_libc(const struct trial *first)
{
    return first->failure.kind == FAILURE_OUTSIDE_HEAP && first->far.count == 0 &&
           first->holdings.outside >= SMALL_REQUEST &&
           first->holdings.outside == first->holdings.size;
}

/* Its set-up function was not called, or has failed with arguments that we made up. */
static bool fails_for_lack_of_set_up(struct job job)
{
    static const char GUESSES[] = {ROLE_HANDLE, ROLE_BLOCK_SIZE, ROLE_COUNT, ROLE_ALIGNMENT, '\0'};
    const struct words *manifest = &subject_of(&job.plan)->facts.manifest;
    bool is_uncalled = words_value(manifest, "uncalled");
    if (!is_uncalled && !strpbrk(words_value(manifest, "roles0"), GUESSES))
        return false;
    struct failure failure = try_blocks(job, 1, SMALL_REQUEST, 0).failure;
    return failure.kind && (is_uncalled || failure.at.step == 0);
}

enum plain_verdict find_traits(struct subject *subject, size_t heap_limit, bool may_have_limits)
{
    struct traits *traits = &subject->traits;
    struct job job = silent_job(subject, heap_limit);
    unsigned alignment = subject->allocator.alignment;
    subject->allocator.alignment = 1;
    struct trial first = find_place(subject, job);
    const struct own_variable *array =
        first.failure.kind == FAILURE_OUTSIDE_HEAP ? own_variable_at(first.failure.address) : NULL;
    if (array)
        snprintf(traits->array, sizeof traits->array, "%s", array->name);
    else
        find_pool_size(subject, job);
    struct limits limits = find_limits(job);
    if (array || (limits.bytes && limits.largest) || first.holdings.size >= POOL_SIZE ||
        words_value(&subject->facts.manifest, "pool-size"))
        traits->memory = MEMORY_POOL;
    subject_take_traits(subject, *traits);
    if (may_have_limits) {
        traits->limits = limits;
        alignment = find_alignment(job, limits, alignment);
    }
    bool lacks_set_up = fails_for_lack_of_set_up(job);
    subject->allocator.alignment = alignment;
    return !array && came_from_libc(&first) ? PLAIN_WRAPS_LIBC
           : lacks_set_up                   ? PLAIN_LACKS_SET_UP
                                            : PLAIN_CAN_RUN;
}

/* Half of it is left for tags and holes. */
void fit_small_heap(struct subject *subject, uint64_t heap_limit)
{
    enum { BYTES_A_BLOCK = 128 };
    uint64_t room = heap_limit == subject->interface->heap_limit ? subject->facts.room : heap_limit;
    subject->traits.limits = (struct limits){room / 4, room / 2, .blocks = room / BYTES_A_BLOCK};
}

/* A small arena may be too fragmented for a request that would fit, so it is tried emptier. */
void tailor_job(struct job *job, struct trace *trace)
{
    const struct subject *subject = subject_of(&job->plan);
    struct limits limits = subject->traits.limits;
    bool shares_heap = subject->facts.moves_break && subject->facts.maps_pages;
    struct job trial = silent_job(subject, job->plan.heap_limit);
    struct trace whole = *trace;
    struct trial record = {.address_bits = 0};
    /* A file that reads stale bytes must find the same ones as in the real run. */
    trial.plan.level = (enum check_level)smaller(job->plan.level, CHECK_PAYLOADS);
    trial.request_limit = KNOWN_HANG_LIMIT;
    trial.total_limit = TRIAL_SECONDS;
    for (int parts = 1;; parts *= 2) {
        *trace = trace_confine(&whole, limits, 1.0 / parts);
        bool is_bounded = limits.bytes || limits.blocks;
        if (trace->request_count > 0 && (is_bounded || shares_heap))
            record = run_trial(trial, trace);
        bool is_full = has_refused(subject, &record.failure) ||
                       (limits.are_asserted && record.failure.kind == FAILURE_ABORT);
        if (!is_bounded || trace->request_count == 0 || parts == MOST_PARTS || !is_full)
            break;
        trace_free(trace);
    }
    trace_free(&whole);
    size_t highest = record.holdings.highest_break;
    if (record.failure.kind == FAILURE_HANG || record.failure.kind == FAILURE_TIMEOUT)
        highest = trial.plan.break_room; /* it might have gone on to any height */
    if (shares_heap && highest > 0)
        job->plan.break_room = (size_t)smaller(
            align_up(highest + larger(highest / 8, SPARE_ROOM), ROOM_STEP), trial.plan.break_room);
}
