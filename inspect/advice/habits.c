#include "habits.h"

#include "driver/support/support.h"

enum { MOST_MOVES = 10, LEAST_UNIT = 1024 };

/* A move gives a block that many units, or frees it with 0. Blocks first appear in their order. */
static const struct {
    struct move {
        uint32_t block, units;
    } moves[MOST_MOVES];
    uint32_t home; /* the last move must cover some of where this block first lay */
} TESTS[HABITS] = {
    [HABIT_REUSES] = {{{1, 20}, {2, 20}, {1, 0}, {3, 20}}, 1},
    [HABIT_SPLITS] = {{{1, 50}, {2, 50}, {1, 0}, {3, 20}, {4, 20}}, 1},
    [HABIT_MERGES_NEXT] = {{{1, 20}, {2, 20}, {3, 20}, {2, 0}, {1, 0}, {4, 35}}, 1},
    [HABIT_MERGES_PREVIOUS] = {{{1, 20}, {2, 20}, {3, 20}, {1, 0}, {2, 0}, {4, 35}}, 1},
    [HABIT_TAKES_BEST] =
        {{{1, 30}, {2, 10}, {3, 20}, {4, 10}, {5, 26}, {6, 10}, {1, 0}, {3, 0}, {5, 0}, {7, 19}},
         3},
    [HABIT_RESIZES_INTO_NEXT] = {{{1, 20}, {2, 20}, {3, 20}, {2, 0}, {1, 30}}, 1},
    [HABIT_RESIZES_AT_END] = {{{1, 20}, {2, 20}, {2, 60}}, 2},
    [HABIT_ROUNDS_LARGE] = {{{1, 33}, {2, 33}, {1, 0}, {3, 60}}, 1},
};

bool passes_probe(struct job job, const struct trace *trace, struct placement *placements)
{
    size_t bytes = trace->request_count * sizeof *placements;
    job.plan.trace = trace;
    job.plan.placements = map_pages(bytes, PAGES_SHARED);
    job.plan.level = CHECK_ADDRESSES;
    job.skips_from = PASS_AGAIN;
    job.audible = false;
    bool has_passed = job_run(&job).check.failure.kind == FAILURE_NONE;
    memcpy(placements, job.plan.placements, bytes);
    unmap_pages(job.plan.placements, bytes);
    return has_passed;
}

bool has_habit(const struct job *job, enum habit habit, uint64_t step)
{
    uint64_t unit = LEAST_UNIT;
    while (8 * unit < step) /* so that no block fits into what a step leaves over */
        unit *= 2;
    struct request requests[MOST_MOVES];
    uint32_t numbers[MOST_MOVES + 1] = {0};
    struct trace trace = {requests, numbers, .block_count = 1};
    for (const struct move *move = TESTS[habit].moves;
         trace.request_count < MOST_MOVES && move->block; move++) {
        bool is_new = move->block == trace.block_count;
        if (!is_new && move->units && !job->plan.allocator->realloc)
            return false;
        trace.block_count += is_new;
        requests[trace.request_count++] = (struct request){move->units * unit, move->block,
                                                           is_new        ? REQUEST_MALLOC
                                                           : move->units ? REQUEST_REALLOC
                                                                         : REQUEST_FREE};
    }
    struct placement placements[MOST_MOVES] = {{0}};
    uint32_t home = TESTS[habit].home - 1;
    uint32_t last = trace.request_count - 1;
    return passes_probe(*job, &trace, placements) &&
           placements[last].offset < placements[home].offset + requests[home].size &&
           placements[home].offset < placements[last].offset + requests[last].size;
}
