#include "scaling.h"

#include <stdlib.h>
#include <string.h>

#include "driver/support/support.h"
#include "memlib.h"

enum { FEWEST_BLOCKS = 10000, MOST_BLOCKS = 10000000 };

static struct trace trace;
static uint64_t random_state;

static uint32_t random_below(uint32_t limit)
{
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(random_state >> 33) % limit;
}

static void add(enum request_kind kind, uint32_t id, uint64_t size)
{
    trace.requests[trace.request_count++] = (struct request){size, id + 1, kind};
    trace.block_count = (uint32_t)larger(trace.block_count, id + 2);
}

/* Blocks of random small sizes are replaced at random, so nothing stays in the CPU's caches. */
static void churn(uint32_t blocks)
{
    for (uint32_t id = 0; id < blocks; id++)
        add(REQUEST_MALLOC, id, 1 + random_below(128));
    for (uint32_t i = 0; i < blocks; i++) {
        uint32_t id = random_below(blocks);
        add(REQUEST_FREE, id, 0);
        add(REQUEST_MALLOC, id, 1 + random_below(128));
    }
}

/* One bin fills with holes that are just too small for every later request. */
static void near_misses(uint32_t blocks)
{
    uint32_t holes = blocks / 8;
    for (uint32_t id = 0; id < blocks; id++)
        add(REQUEST_MALLOC, id, id % 8 ? 24 : 644);
    for (uint32_t hole = 0; hole < holes; hole++)
        add(REQUEST_FREE, 8 * hole, 0);
    for (uint32_t hole = 0; hole < holes; hole++)
        add(REQUEST_MALLOC, 8 * hole, 740);
}

/* Every run keeps a survivor, so no flush frees one, while another size keeps the heap growing. */
static void survivors(uint32_t blocks)
{
    for (uint32_t id = 0; id < blocks; id++)
        add(REQUEST_MALLOC, id, 32);
    for (uint32_t id = 0; id < blocks; id++)
        if (id % 16 != 0)
            add(REQUEST_FREE, id, 0);
    for (uint32_t id = 1; id < blocks; id += 2) {
        add(REQUEST_MALLOC, id, 32);
        add(REQUEST_FREE, id, 0);
        add(REQUEST_MALLOC, id, 80);
    }
}

/* The caches fill with one size, which the next size can only use after a flush. */
static void shifting(uint32_t blocks)
{
    for (uint64_t size = 16; size <= 64; size += 24) {
        for (uint32_t id = 0; id < blocks; id++)
            add(REQUEST_MALLOC, id, size);
        for (uint32_t id = 0; id < blocks; id++)
            add(REQUEST_FREE, id, 0);
    }
}

/* A buffer grows by small steps, and after each a lasting block tries to get in its way. */
static void one_buffer(uint32_t blocks)
{
    add(REQUEST_MALLOC, 0, 8);
    for (uint32_t id = 1; id < blocks; id++) {
        add(REQUEST_REALLOC, 0, 8 * (uint64_t)id);
        add(REQUEST_MALLOC, id, 24);
    }
}

/* Eight buffers grow in turn, each in the way of another. */
static void eight_buffers(uint32_t steps)
{
    for (uint32_t step = 0; step < steps; step++)
        add(step < 8 ? REQUEST_MALLOC : REQUEST_REALLOC, step % 8, 16 * (uint64_t)(step / 8 + 1));
}

static const struct pattern {
    const char *name;
    void (*generate)(uint32_t blocks);
} PATTERNS[] = {
    {"random churn", churn},      {"near misses", near_misses}, {"survivors", survivors},
    {"shifting sizes", shifting}, {"one buffer", one_buffer},   {"eight buffers", eight_buffers},
};

static double nanoseconds_per_request(const struct pattern *pattern, uint32_t blocks,
                                      const struct peer *peer)
{
    trace.request_count = trace.block_count = 0;
    random_state = 1;
    pattern->generate(blocks);
    struct contender contender = peer->contender;
    contender.warm = false;
    double seconds = 0;
    time_contenders(&trace, &contender, 1, 0.05, &seconds);
    return 1e9 * seconds / trace.request_count;
}

static void print_row(const struct pattern *pattern, const struct peer *peer)
{
    enum { HOPELESS = 300 }; /* nanoseconds; ten times the blocks would then take minutes */
    printf("%-16s %-10s", pattern->name, peer->name);
    double first = 0;
    double cost = 0;
    for (uint32_t blocks = FEWEST_BLOCKS; blocks <= MOST_BLOCKS; blocks *= 10) {
        if (cost > HOPELESS) {
            printf(" %8s", "-");
            continue;
        }
        cost = nanoseconds_per_request(pattern, blocks, peer);
        first = first > 0 ? first : cost;
        printf(" %8.1f", cost);
        fflush(stdout);
    }
    printf(" %10.1f\n", cost / first);
}

void bench_scaling(const struct peer *peers, size_t peer_count)
{
    enum { REQUESTS_PER_BLOCK = 6 }; /* in the longest pattern */
    trace.requests = new_array((size_t)MOST_BLOCKS * REQUESTS_PER_BLOCK, sizeof *trace.requests);
    printf("\n%-27s %8s %8s %8s %8s %10s\n", "ns a request, with blocks:", "10^4", "10^5", "10^6",
           "10^7", "last/first");
    for (size_t p = 0; p < sizeof PATTERNS / sizeof *PATTERNS; p++)
        for (size_t i = 0; i < peer_count; i++)
            if (strcmp(peers[i].name, "tuned") == 0 || strcmp(peers[i].name, "mimalloc") == 0)
                print_row(&PATTERNS[p], &peers[i]);
    trace_free(&trace);
}
