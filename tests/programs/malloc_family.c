/* What programs expect of glibc's malloc. It runs on libmm.so and under the recorder. */
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "expect.h"

/* Volatile, so that the compiler does not object to the sizes. */
static volatile size_t huge = SIZE_MAX, zero = 0;

static void use_and_free(void *payload, size_t size, size_t alignment)
{
    EXPECT(payload && (uintptr_t)payload % alignment == 0 && malloc_usable_size(payload) >= size);
    memset(payload, 1, malloc_usable_size(payload));
    free(payload);
}

static void blocks_are_aligned_and_usable(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    for (size_t size = 1; size < 3000000; size += 1 + size / 4) {
        use_and_free(malloc(size), size, 16);
        use_and_free(valloc(size), size, page);
        use_and_free(pvalloc(size), (size + page - 1) / page * page, page);
        for (size_t alignment = 8; alignment <= 1 << 20; alignment *= 4) {
            void *payload = NULL;
            EXPECT(posix_memalign(&payload, alignment, size) == 0);
            use_and_free(payload, size, alignment);
            use_and_free(memalign(alignment, size), size, alignment);
            use_and_free(aligned_alloc(alignment, size), size, alignment);
        }
        void *zeroed = calloc(size, 1);
        EXPECT(is_filled(zeroed, 0, size));
        use_and_free(zeroed, size, 16);
    }
}

static void realloc_keeps_data_at_every_size(void)
{
    size_t size = 5;
    char *payload = memset(memalign(256, size), 'r', size);
    for (int step = 0; step < 40; step++) {
        size_t next = step < 20 ? 2 * size + 1 : size / 2;
        payload = reallocarray(payload, next, 1);
        EXPECT(payload && (uintptr_t)payload % 16 == 0);
        EXPECT(is_filled(payload, 'r', next < size ? next : size));
        memset(payload, 'r', size = next);
    }
    free(payload);
}

static void size_0_gives_unique_pointers(void)
{
    void *first = malloc(zero); /* NOLINT(clang-analyzer-optin.portability.UnixAPI) */
    void *second = realloc(NULL, zero);
    void *third = calloc(zero, 1);
    EXPECT(first && second && third && first != second && second != third && first != third);
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): size 0 frees it */
    EXPECT(!realloc(first, zero) && malloc_usable_size(NULL) == 0);
    free(second);
    free(third);
}

static bool refused(const void *result)
{
    bool as_promised = !result && errno == ENOMEM;
    errno = 0;
    return as_promised;
}

static void failures_set_errno(void)
{
    void *volatile kept = memset(malloc(10), 'k', 10);
    void *untouched = kept;
    EXPECT(refused(malloc(huge)) && refused(malloc(huge / 2)) && refused(calloc(huge / 2 + 2, 2)));
    EXPECT(refused(realloc(kept, huge - 20)) && refused(reallocarray(kept, huge / 2 + 2, 2)));
    EXPECT(refused(memalign(64, huge - 40)) && refused(pvalloc(huge)) && refused(valloc(huge)));
    EXPECT(posix_memalign(&untouched, 24, 8) == EINVAL &&
           posix_memalign(&untouched, 2, 8) == EINVAL);
    EXPECT(posix_memalign(&untouched, 64, huge) == ENOMEM && untouched == kept);
    EXPECT(is_filled(kept, 'k', 10));
    errno = EDOM;
    free(kept);
    EXPECT(errno == EDOM);
}

static void very_large_blocks_go_back_to_the_system(void)
{
    char *payload = malloc(64 << 20);
    volatile uintptr_t middle = ((uintptr_t)payload + (32 << 20)) & ~(uintptr_t)0xFFFF;
    EXPECT(payload && msync((void *)middle, 1, MS_ASYNC) == 0);
    free(payload);
    EXPECT(msync((void *)middle, 1, MS_ASYNC) != 0);
}

static size_t resident_megabytes(void)
{
    char text[100] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    EXPECT(file && fgets(text, sizeof text, file) && fclose(file) == 0);
    return strtoul(strchr(text, ' '), NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) >> 20;
}

static void calloc_leaves_fresh_pages_alone(void)
{
    enum { SIZE = 4000000 };
    free(memset(malloc(SIZE + 1), 1, SIZE)); /* from now on, such blocks come from the heap */
    free(memset(malloc(SIZE), 1, SIZE));
    size_t before = resident_megabytes();
    char *first = calloc(1, SIZE);
    for (int i = 0; i < 25; i++)
        EXPECT(calloc(1, SIZE) != NULL);
    EXPECT(resident_megabytes() < before + 10 && is_filled(first, 0, SIZE));
}

static void a_large_free_stretch_goes_back(void)
{
    static void *blocks[600000];
    size_t before = resident_megabytes();
    for (size_t size = 100; size <= 10000; size *= 100) {
        size_t count = 60000000 / size;
        for (size_t i = 0; i < count; i++)
            blocks[i] = memset(malloc(size), 1, size);
        for (size_t i = 0; i < count; i++)
            free(blocks[i]);
        EXPECT(resident_megabytes() < before + 45);
        free(malloc(64 << 20));
        EXPECT(resident_megabytes() < before + 12);
    }
}

enum { THREADS = 4, SHARED_BLOCKS = 64 };
static _Atomic(size_t *) shared[SHARED_BLOCKS];

/* Each block holds its own length, and passes from thread to thread. */
static void *trade_blocks(void *seed)
{
    uint64_t state = (uintptr_t)seed;
    for (int step = 0; step < 30000; step++) {
        size_t *block = atomic_exchange(&shared[random_below(&state, SHARED_BLOCKS)], NULL);
        EXPECT(!block || block[block[0] - 1] == block[0]);
        size_t length = 1 + random_below(&state, 100);
        block = realloc(block, length * sizeof *block);
        EXPECT(block != NULL);
        block[0] = block[length - 1] = length;
        free(atomic_exchange(&shared[random_below(&state, SHARED_BLOCKS)], block));
    }
    return NULL;
}

static void threads_and_forks_share_the_heap(void)
{
    pthread_t threads[THREADS];
    for (uintptr_t i = 0; i < THREADS; i++)
        EXPECT(pthread_create(&threads[i], NULL, trade_blocks, (void *)i) == 0);
    for (int round = 0; round < 10; round++) {
        void *inherited = malloc(50);
        pid_t child = fork();
        if (child == 0)
            alarm(20);
        use_and_free(realloc(inherited, 500), 500, 16);
        if (child == 0)
            _exit(0);
        int status = 1;
        EXPECT(waitpid(child, &status, 0) == child && status == 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
}

/* Only under a limit on the address space. */
static void runs_out_with_null_and_recovers(void)
{
    void **chain = NULL;
    for (void **block = malloc(1000); block; block = malloc(1000)) {
        *block = chain;
        chain = block;
    }
    EXPECT(errno == ENOMEM && chain);
    while (chain) {
        void **next = *chain;
        free(chain);
        chain = next;
    }
    use_and_free(malloc(1000000), 1000000, 16);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "exhaust") == 0) {
        RUN(runs_out_with_null_and_recovers);
        return 0;
    }
    if (argc > 1 && strcmp(argv[1], "resident") == 0) {
        RUN(a_large_free_stretch_goes_back);
        RUN(calloc_leaves_fresh_pages_alone);
        return 0;
    }
    RUN(blocks_are_aligned_and_usable);
    RUN(realloc_keeps_data_at_every_size);
    RUN(size_0_gives_unique_pointers);
    RUN(failures_set_errno);
    RUN(very_large_blocks_go_back_to_the_system);
    RUN(threads_and_forks_share_the_heap);
    return 0;
}
