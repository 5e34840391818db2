#include "timing.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "driver/support/support.h"
#include "memlib.h"

static double *row_of(const struct rounds *rounds, size_t round)
{
    return rounds->samples + round * rounds->contenders;
}

static void shuffle_order(struct rounds *rounds)
{
    rounds->order = resize_array(rounds->order, rounds->contenders, sizeof *rounds->order);
    uint64_t state = rounds->count;
    for (size_t i = 0; i < rounds->contenders; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        size_t place = (size_t)(state >> 33) % (i + 1);
        rounds->order[i] = place < i ? rounds->order[place] : i;
        rounds->order[place] = i;
    }
}

void rounds_free(struct rounds *rounds)
{
    free(rounds->samples);
    free(rounds->order);
}

double *rounds_add(struct rounds *rounds)
{
    shuffle_order(rounds);
    size_t row_size = rounds->contenders * sizeof *rounds->samples;
    rounds->samples = resize_array(rounds->samples, ++rounds->count, row_size);
    return memset(row_of(rounds, rounds->count - 1), 0, row_size);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return values[(count - 1) / 2];
}

/* The geometric mean of a round's samples, over the contenders that took part to the end. */
static double pace_of(const struct rounds *rounds, size_t round)
{
    const double *last = row_of(rounds, rounds->count - 1);
    double logs = 0;
    double counted = 0;
    for (size_t i = 0; i < rounds->contenders; i++) {
        if (last[i] > 0) {
            logs += log(row_of(rounds, round)[i]);
            counted++;
        }
    }
    return counted > 0 ? exp(logs / counted) : 1;
}

void rounds_estimate(const struct rounds *rounds, double *seconds)
{
    double *values = new_array(rounds->count, sizeof *values);
    for (size_t round = 0; round < rounds->count; round++)
        values[round] = pace_of(rounds, round);
    double usual_pace = median(values, rounds->count);

    for (size_t i = 0; i < rounds->contenders; i++) {
        size_t taken = 0;
        for (; taken < rounds->count && row_of(rounds, taken)[i] > 0; taken++)
            values[taken] = row_of(rounds, taken)[i] / pace_of(rounds, taken);
        seconds[i] = usual_pace * median(values, taken);
    }
    free(values);
}

static const double SAMPLE_SECONDS = 0.0005; /* a short trace repeats until a sample is this long */
static const double SLOW_SECONDS = 0.1;      /* a replay this long averages out its own noise */
static const double CACHE_WARMING_SECONDS = 0.01; /* a longer replay hardly notices cold caches */
enum { MIN_ROUNDS = 5, MIN_HURRIED_ROUNDS = 3, BATCH_REQUESTS = 2000, CACHE_LINE = 64 };

struct track {
    const struct trace *trace;
    void **payloads;     /* by block */
    uint32_t *leftovers; /* the blocks that the trace never frees */
    uint32_t leftover_count;
    double clock_cost;
};

struct contender libc_contender(void)
{
#ifdef __GLIBC__
    mallopt(M_TRIM_THRESHOLD, INT_MAX);
    mallopt(M_MMAP_MAX, 0);
#endif
    return (struct contender){.malloc = malloc, .free = free, .realloc = realloc};
}

static void touch(volatile unsigned char *payload, size_t size)
{
    for (size_t offset = 0; payload && offset < size; offset += CACHE_LINE)
        payload[offset] = payload[offset];
}

/* Not inlined, so that every contender runs the very same instructions. */
__attribute__((noinline, aligned(CACHE_LINE))) static void
mdriver_replay(const struct track *track, const struct contender *contender)
{
    void *(*allocate)(size_t) = contender->malloc;
    void (*release)(void *) = contender->free;
    void **payloads = track->payloads;
    if (contender->restart) {
        mem_reset_brk();
        contender->restart();
    }
    const struct request *end = track->trace->requests + track->trace->request_count;
    for (const struct request *request = track->trace->requests; request < end; request++) {
        void **payload = &payloads[request->block];
        if (request->kind == REQUEST_MALLOC)
            *payload = allocate((size_t)request->size);
        else if (request->kind == REQUEST_FREE)
            release(*payload);
        else if (request->kind == REQUEST_TOUCH)
            touch(*payload, (size_t)request->size);
        else if (allocates(request))
            *payload = contender->realloc(request->kind == REQUEST_REALLOC ? *payload : NULL,
                                          (size_t)request->size);
    }
}

/*
 * The CPU time for each of count replays in a row. Reading the CPU's clock takes a system call,
 * which would swamp a tiny replay. So the quick clock runs inside it, and is the lower of the two
 * unless the thread had to wait.
 */
static double time_replays(const struct track *track, const struct contender *contender,
                           uint32_t count)
{
    if (contender->clean)
        contender->clean();
    double cpu_start = cpu_seconds();
    double start = monotonic_seconds();
    for (uint32_t i = 0; i < count; i++)
        mdriver_replay(track, contender);
    double seconds = monotonic_seconds() - start - track->clock_cost;
    seconds = fmin(seconds, cpu_seconds() - cpu_start);
    for (uint32_t i = 0; !contender->restart && i < track->leftover_count; i++)
        contender->free(track->payloads[track->leftovers[i]]);
    return seconds / count;
}

static double take_sample(const struct track *track, const struct contender *contender)
{
    /* The clock disturbs a tiny replay, so those run back to back if nothing must come between. */
    bool back_to_back = !contender->clean && track->leftover_count == 0;
    uint32_t batch = back_to_back ? 1 + BATCH_REQUESTS / track->trace->request_count : 1;
    double deadline = cpu_seconds() + SAMPLE_SECONDS;
    double total = 0;
    unsigned batches = 0;
    do {
        total += time_replays(track, contender, batch);
        batches++;
    } while (cpu_seconds() < deadline);
    return total > 0 ? total / batches : track->clock_cost;
}

static double measure_clock_cost(void)
{
    enum { BATCHES = 8, READINGS = 64 };
    double least = DBL_MAX;
    for (int batch = 0; batch < BATCHES; batch++) {
        double start = monotonic_seconds();
        double end = start;
        for (int reading = 0; reading < READINGS; reading++)
            end = monotonic_seconds();
        if (end - start < least)
            least = end - start;
    }
    return least / READINGS;
}

static struct track open_track(const struct trace *trace)
{
    struct track track = {.trace = trace, .clock_cost = measure_clock_cost()};
    track.payloads = new_array(trace->block_count, sizeof *track.payloads);
    bool *live = new_array(trace->block_count, sizeof *live);
    for (uint32_t i = 0; i < trace->request_count; i++)
        live[trace->requests[i].block] = trace->requests[i].kind != REQUEST_FREE;
    track.leftovers = new_array(trace->block_count, sizeof *track.leftovers);
    for (uint32_t block = 0; block < trace->block_count; block++)
        if (live[block])
            track.leftovers[track.leftover_count++] = block;
    free(live);
    return track;
}

static void close_track(struct track *track)
{
    free(track->leftovers);
    free(track->payloads);
}

void replay_once(const struct trace *trace, const struct contender *contender)
{
    struct track track = open_track(trace);
    time_replays(&track, contender, 1);
    close_track(&track);
}

/* Takes a sample of each contender that needs one; the others get 0. False if none did. */
static bool run_round(const struct track *track, const struct contender *contenders, size_t count,
                      struct rounds *rounds, double budget)
{
    double *samples = rounds_add(rounds);
    bool sampled = false;
    for (size_t turn = 0; turn < count; turn++) {
        size_t i = rounds->order[turn];
        double first = rounds->samples[i]; /* 0 in the first round */
        if (first >= fmin(SLOW_SECONDS, budget / 2) &&
            first * (double)(rounds->count - 1) >= budget)
            continue;
        /* The contender before has left the CPU's caches full of its own memory. */
        if (first == 0 ? !contenders[i].warm : first < CACHE_WARMING_SECONDS)
            time_replays(track, &contenders[i], 1);
        samples[i] = take_sample(track, &contenders[i]);
        sampled = true;
    }
    return sampled;
}

void time_contenders(const struct trace *trace, const struct contender *contenders, size_t count,
                     double budget, double *seconds)
{
    struct track track = open_track(trace);
    struct rounds rounds = {.contenders = count};
    size_t fewest = budget < SLOW_SECONDS ? MIN_HURRIED_ROUNDS : MIN_ROUNDS;
    bool going = run_round(&track, contenders, count, &rounds, budget);
    double deadline = cpu_seconds() + budget;
    while (going && (rounds.count < fewest || cpu_seconds() < deadline))
        going = run_round(&track, contenders, count, &rounds, budget);
    rounds_estimate(&rounds, seconds);
    rounds_free(&rounds);
    close_track(&track);
}
