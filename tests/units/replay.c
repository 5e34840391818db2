/* The driver's arithmetic: overlap against a plain model, the editions' scores, and memlib. */
#include <errno.h>
#include <math.h>

#include "driver/heap/memlib_control.h"
#include "driver/replay/occupancy.h"
#include "driver/replay/timing.h"
#include "driver/score/score.h"
#include "launch/course/course.h"
#include "launch/heap/gaps.h"
#include "memlib.h"
#include "tests/programs/expect.h"

static void occupancy_agrees_with_a_list(void)
{
    enum { SPANS = 40, HEAP = 1 << 26 };
    struct span spans[SPANS] = {{0, 0}};
    struct occupancy occupancy;
    occupancy_init(&occupancy, (size_t)2 * HEAP, 8);
    uint64_t state = 1;
    for (int step = 0; step < 50000; step++) {
        struct span *slot = &spans[random_below(&state, SPANS)];
        if (slot->end > 0)
            occupancy_remove(&occupancy, *slot);
        *slot = (struct span){0, 0};
        uint32_t scale = (uint32_t)HEAP >> random_below(&state, 22);
        struct span span = {(size_t)random_below(&state, scale) / 8 * 8, 0};
        span.end = span.start + 1 + random_below(&state, scale / 4);

        bool overlaps = false;
        struct span gap = {0, SIZE_MAX};
        for (const struct span *other = spans; other < spans + SPANS; other++) {
            overlaps |= other->start < span.end && span.start < other->end;
            if (other->end <= span.start && other->end > gap.start)
                gap.start = (other->end + 7) / 8 * 8;
            if (other->end > 0 && other->start >= span.start && other->start < gap.end)
                gap.end = other->start;
        }
        EXPECT(occupancy_overlaps(&occupancy, span) == overlaps);
        if (overlaps)
            continue;
        struct span found = occupancy_gap_at(&occupancy, span.start);
        EXPECT(found.start == gap.start && found.end == gap.end);
        occupancy_add(&occupancy, span);
        *slot = span;
    }
    occupancy_free(&occupancy);
}

static const struct result RESULTS[] = {
    {.weight = WEIGHT_BOTH, .util = 0.8, .ops = 4000, .seconds = 0.001, .libc_seconds = 0.0005},
    {.weight = WEIGHT_UTIL, .util = 0.6, .ops = 1000, .seconds = 0.009, .libc_seconds = 1},
    {.weight = WEIGHT_SPEED, .util = 0.1, .ops = 12000, .seconds = 0.001, .libc_seconds = 0.000125},
    {.weight = WEIGHT_NONE, .util = 0.5, .ops = 1000, .seconds = 0.049, .libc_seconds = 1},
    {.verdict = VERDICT_SKIPPED, .weight = WEIGHT_BOTH},
    {.verdict = VERDICT_FAILED, .weight = WEIGHT_NONE},
};

static bool scores(const char *edition, size_t first, size_t count, double util, double speed)
{
    struct rules rules = rules_of(course_named(edition));
    rules.reference_kops = 10000;
    struct score score = score_results(RESULTS + first, count, &rules);
    return fabs(score.util_points - util) < 0.01 && fabs(score.speed_points - speed) < 0.01;
}

/* Each figure was worked out from the edition's formula. */
static void each_edition_has_its_formula(void)
{
    EXPECT(scores("lab", 0, 5, 42, 10));       /* 0.7; the root of 1/2 x 1/8 */
    EXPECT(scores("2002", 0, 5, 30, 20));      /* 0.5; 18000 requests in 0.06 s */
    EXPECT(scores("2013", 0, 5, 19.0625, 24)); /* 0.7; 8000 Kops */
    EXPECT(scores("2016", 0, 5, 47.368, 10));  /* 0.7; the harmonic mean of 4000 and 12000 */
    EXPECT(scores("lab", 3, 1, 30, 40));       /* alone, a trace of weight 0 counts */
    EXPECT(scores("lab", 0, 6, 0, 0));
}

/* The second is twice as slow as the first, but for one lucky sample. The third ran only once. */
static void timing_sees_through_noise(void)
{
    double samples[] = {1, 2, 50, 3, 6, 0, 0.1, 2, 0, 1, 2, 0, 1, 2, 0};
    double seconds[3];
    rounds_estimate(&(struct rounds){3, 5, samples, NULL}, seconds);
    EXPECT(fabs(seconds[0] - 1) < 1e-9 && fabs(seconds[1] - 2) < 1e-9 &&
           fabs(seconds[2] - 50) < 1e-9);
}

static void memlib_keeps_to_its_limit(void)
{
    EXPECT(mem_init_with((struct mem_settings){.limit = 100000}));
    for (int round = 0; round < 2; round++) {
        char *start = mem_sbrk(99999);
        EXPECT(start == mem_heap_lo() && mem_heap_hi() == start + 99998 && mem_heapsize() == 99999);
        errno = 0;
        EXPECT(mem_sbrk(2) == (void *)-1 && errno == ENOMEM);
        EXPECT(mem_sbrk(-1) == (void *)-1 && mem_sbrk(INTPTR_MAX) == (void *)-1);
        EXPECT(mem_sbrk(1) == start + 99999 && mem_sbrk(0) == start + 100000);
        memset(start, 1, 100000);
        mem_reset_brk();
    }
    mem_deinit();
}

int main(void)
{
    RUN(occupancy_agrees_with_a_list);
    RUN(each_edition_has_its_formula);
    RUN(timing_sees_through_noise);
    RUN(memlib_keeps_to_its_limit);
    return 0;
}
