/*
 * The state of a search for failures. The driver sets a task, and a worker makes up traces and
 * runs them until one fails. All this is shared memory without pointers, so it outlives a crash.
 */
#ifndef INSPECT_SEARCH_H
#define INSPECT_SEARCH_H

#include "launch/subject/conditions.h"

enum {
    LONGEST_TRIAL = 4000, /* requests */
    DEEPEST_ORDER = 12,
    OVERHEAD = 64, /* bytes; few blocks have more */
    MAX_SIZES = 512,
    MAX_SEEDS = 1024,
    MAX_SEED_REQUESTS = 1 << 18,
    FEATURES = 1 << 16,
    CODE_BYTES = 1 << 20,
    MAX_CODE_BLOCKS = 1 << 14,
};

/* What the C standard asks beyond ordinary requests, in the order that it is tried. */
enum corner {
    CORNER_NONE,
    CORNER_FREE_NULL,
    CORNER_ZERO,
    CORNER_REALLOC_NULL,
    CORNER_REALLOC_ZERO,
    CORNER_REFUSAL,
    CORNER_INIT_REFUSAL,
    CORNER_HUGE,
    CORNER_CALLOC,
    CORNERS,
};

/* What a trace may hold. A finding narrows it, so that the search can go on to other mistakes. */
struct scope {
    uint64_t room;    /* bytes that the allocator has in all */
    uint64_t largest; /* request */
    uint32_t most_live;
    bool reallocs, callocs, repeats, frees_null;
};

struct task {
    enum corner corner;
    bool is_exhaustive;
    int64_t events;     /* that are left; a branch is one */
    double cpu_seconds; /* for a file that prints or sleeps, which no event counts */
    double seconds;
};

/* The trace that is running, as far as it has got. */
struct trial {
    uint32_t count;
    uint64_t asked; /* bytes, by all its requests together, with their OVERHEAD */
    struct check_record record;
    struct request requests[LONGEST_TRIAL];
};

/* Counts through every order of depth requests. */
struct odometer {
    unsigned depth, whole_depth; /* all orders of the second have been run */
    uint64_t sizes[3];
    unsigned choices[DEEPEST_ORDER];
};

/* The starts of traces that reached something new. */
struct seeds {
    uint32_t count, request_count;
    struct seed {
        uint32_t first, count;
        uint64_t cost; /* in events, roughly */
    } list[MAX_SEEDS];
    struct request requests[MAX_SEED_REQUESTS];
};

/* In offsets from the start of the guided driver. */
struct code_block {
    uint32_t start, end;
    uint32_t mark; /* what it sets in reached */
};

struct search {
    struct conditions conditions;
    enum check_level level;
    struct scope scope;
    struct task task;
    bool is_done, was_refused; /* with that task; in any of its trials */
    bool was_hurried;          /* by the clock */

    uint64_t random;
    uint64_t traces, requests; /* so far */
    struct odometer odometer;
    bool has_grown;       /* the heap has, after its first memory */
    uint64_t growth_step; /* of the heap, for a small request; or 0 */
    uint32_t size_count;
    uint64_t sizes[MAX_SIZES]; /* that mean something to this allocator */

    uint8_t seen[FEATURES];
    bool reached[CODE_BYTES];
    uint32_t block_count;
    struct code_block blocks[MAX_CODE_BLOCKS];

    struct seeds seeds;
    struct trial trial;
};

/* Names the shared memory, for the guided driver. */
static const char SEARCH_VARIABLE[] = "MDRIVER_SEARCH";

static inline uint64_t random_below(struct search *search, uint64_t limit)
{
    search->random = search->random * 6364136223846793005U + 1442695040888963407U;
    return (search->random >> 32) * limit >> 32;
}

static inline bool one_in(struct search *search, uint64_t chances)
{
    return random_below(search, chances) == 0;
}

void learn_size(struct search *search, uint64_t size);

/* Whether the trial's failure may be no fault: the allocator has only run out of memory. */
bool is_excused(const struct search *search, const struct failure *failure);

#endif
