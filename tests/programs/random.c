/*
 * Seeded random requests against a model, for any variant. The arguments are the number of
 * requests, and the most blocks that are live at once.
 */
#include "config.h"
#include "fresh.h"
#include "memlib.h"

enum { MAX_BLOCKS = 8192, ROOMY = 512 << 20, PHASE_LENGTH = 3000, MAX_GROWTHS = 20000 };

/* Each block is filled with a byte of its own, so that an overlap shows as damage. */
static struct model_block {
    unsigned char *payload;
    size_t size;
    unsigned char byte;
} blocks[MAX_BLOCKS];

static uint32_t request_count, block_limit;
static uint64_t state;
static bool refused; /* by mem_sbrk, during the current request */
static size_t growths[MAX_GROWTHS], growth_count;

static void note_sbrk(size_t old_size, intptr_t step, bool granted)
{
    refused |= !granted;
    if (granted && step > 0 && growth_count < MAX_GROWTHS)
        growths[growth_count++] = old_size + (size_t)step;
}

/* The phases differ in their sizes, so that memory has to pass from one kind to another. */
static size_t random_size(uint32_t phase)
{
    switch (random_below(&state, 8) == 0 ? random_below(&state, 6) : phase % 6) {
    case 0:
        return 1 + random_below(&state, 64);
    case 1:
        return (size_t)8 * (1 + random_below(&state, 18));
    case 2:
        return 250 + random_below(&state, 900);
    case 3:
        return 1 + random_below(&state, 300);
    case 4:
        return 1 + random_below(&state, 2U << random_below(&state, 16));
    default:
        return (size_t)16 * (1 + phase / 6 % 4);
    }
}

static void accept(struct model_block *block, unsigned char *payload, size_t size)
{
    EXPECT((uintptr_t)payload % ALIGNMENT == 0);
    EXPECT(payload >= (unsigned char *)mem_heap_lo() &&
           payload + size - 1 <= (unsigned char *)mem_heap_hi());
    *block = (struct model_block){payload, size, (unsigned char)random_below(&state, 256)};
    memset(payload, block->byte, size);
}

static void allocate(struct model_block *block, size_t size)
{
    bool zeroed = random_below(&state, 8) == 0;
    unsigned char *payload = zeroed ? mm_calloc(1, size) : mm_malloc(size);
    EXPECT(payload || refused);
    if (payload) {
        EXPECT(!zeroed || is_filled(payload, 0, size));
        accept(block, payload, size);
    }
}

static void resize(struct model_block *block, size_t size)
{
    unsigned char *payload = mm_realloc(block->payload, size);
    EXPECT(payload || refused);
    size_t kept = payload && size < block->size ? size : block->size;
    EXPECT(is_filled(payload ? payload : block->payload, block->byte, kept));
    if (payload)
        accept(block, payload, size);
}

static void release(struct model_block *block)
{
    EXPECT(is_filled(block->payload, block->byte, block->size));
    mm_free(block->payload);
    *block = (struct model_block){NULL, 0, 0};
}

/* Every third phase mostly frees, and leaves a few survivors. */
static void make_request(uint32_t phase)
{
    struct model_block *block = &blocks[random_below(&state, block_limit)];
    uint32_t choice = random_below(&state, 16);
    bool draining = phase % 3 == 2;
    refused = false;
    if (!block->payload && (!draining || choice == 0))
        allocate(block, random_size(phase));
    else if (block->payload && choice < 3)
        resize(block,
               choice == 0 ? random_size(phase) : block->size + 1 + random_below(&state, 200));
    else if (draining || choice < 8)
        release(block);
}

/* The checker walks the whole heap, so with many blocks it runs only now and then. */
static void replay(uint64_t seed, uint32_t requests, uint32_t phase_length)
{
    state = seed;
    memset(blocks, 0, sizeof blocks);
    for (uint32_t i = 0; i < requests; i++) {
        make_request(i / phase_length + (uint32_t)seed);
        if (i % (1 + block_limit / 16) == 0)
            EXPECT(mm_checkheap(__LINE__));
    }
    for (uint32_t i = 0; i < block_limit; i++)
        release(&blocks[i]);
    EXPECT(mm_checkheap(__LINE__));
}

static void random_requests_keep_their_data(void)
{
    enum { SEEDS = 6 };
    uint32_t most_blocks = block_limit;
    for (uint32_t seed = 0; seed < SEEDS; seed++) {
        block_limit = seed % 3 == 0 ? most_blocks : seed % 3 == 1 ? 12 : 100;
        start_afresh(ROOMY);
        replay(seed, request_count / SEEDS, PHASE_LENGTH / 10 + 2 * block_limit);
    }
    block_limit = most_blocks;
}

/* Notes each size that the heap grows to, then repeats the run with a limit just short of it. */
static void run_out_at_each_growth(uint64_t seed, uint32_t requests, size_t stride)
{
    static size_t limits[MAX_GROWTHS];
    growth_count = 0;
    start_afresh(ROOMY);
    replay(seed, requests, requests / 8);
    size_t count = growth_count;
    memcpy(limits, growths, sizeof limits);
    EXPECT(count > 2);
    for (size_t i = 0; i < count; i += stride) {
        EXPECT(mem_init_with((struct mem_settings){.limit = limits[i] - 1}));
        refused = false;
        if (mm_init() == 0)
            replay(seed, requests, requests / 8);
        else
            EXPECT(refused);
    }
}

static void heap_runs_out_at_every_point(void)
{
    uint32_t most_blocks = block_limit;
    block_limit = 200;
    run_out_at_each_growth(1, most_blocks > 1000 ? 2400 : 240, 1);
    block_limit = most_blocks;
    if (most_blocks > 1000)
        run_out_at_each_growth(2, 8 * most_blocks, request_count > 1000000 ? 17 : 997);
}

static void impossible_requests_change_nothing(void)
{
    start_afresh(1 << 20);
    unsigned char *payload = mm_malloc(100);
    EXPECT(payload != NULL);
    memset(payload, 7, 100);
    for (size_t margin = 0; margin < 5000; margin += 1 + margin / 8) {
        const size_t sizes[] = {SIZE_MAX - margin, SIZE_MAX / 2 - margin, UINT32_MAX - margin,
                                (size_t)INT32_MAX - margin, (1 << 20) + margin};
        for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
            EXPECT(!mm_malloc(sizes[i]) && !mm_realloc(payload, sizes[i]) &&
                   !mm_calloc(1, sizes[i]));
    }
    EXPECT(!mm_calloc(SIZE_MAX / 2 + 2, 2) && !mm_calloc(SIZE_MAX, SIZE_MAX));
    EXPECT(is_filled(payload, 7, 100) && mm_checkheap(__LINE__));
    EXPECT(mm_malloc(100) != NULL);
}

static void null_and_zero_follow_the_interface(void)
{
    start_afresh(1 << 20);
    mm_free(NULL);
    EXPECT(!mm_malloc(0) && !mm_calloc(0, 5) && !mm_calloc(5, 0) && !mm_realloc(NULL, 0));
    for (int round = 0; round < 1000; round++) { /* this fills the heap unless size 0 frees */
        void *payload = mm_realloc(NULL, 10000);
        EXPECT(payload && !mm_realloc(payload, 0));
    }
    EXPECT(mm_checkheap(__LINE__));
}

int main(int argc, char **argv)
{
    EXPECT(argc == 3);
    request_count = (uint32_t)strtoul(argv[1], NULL, 10);
    block_limit = (uint32_t)strtoul(argv[2], NULL, 10);
    EXPECT(block_limit > 0 && block_limit <= MAX_BLOCKS);
    static const struct mem_observer OBSERVER = {.after_sbrk = note_sbrk};
    mem_observe(&OBSERVER);
    RUN(random_requests_keep_their_data);
    RUN(heap_runs_out_at_every_point);
    RUN(impossible_requests_change_nothing);
    RUN(null_and_zero_follow_the_interface);
    return 0;
}
