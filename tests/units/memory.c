/* The sparse heap against ordinary memory, and confined traces against their limits. */
#include <stdlib.h>
#include <string.h>

#include "driver/heap/memlib_control.h"
#include "inspect/watch/probes.h"
#include "launch/heap/sparse.h"
#include "launch/subject/trace_tools.h"
#include "memlib.h"
#include "tests/programs/expect.h"

enum { SPAN = 6000 };

static size_t below(size_t limit)
{
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(state >> 33) % limit;
}

static void the_sparse_heap_acts_as_memory_does(void)
{
    static unsigned char dense[SPAN];
    static unsigned char found[SPAN];
    if (sizeof(void *) < sizeof(uint64_t))
        return;
    mem_init_with(
        (struct mem_settings){(size_t)SPARSE_LIMIT, (uintptr_t)SPARSE_START, .is_borrowed = true});
    unsigned char *sparse = mem_sbrk((intptr_t)(SPARSE_LIMIT / 2));
    for (int step = 0; step < 3000; step++) {
        size_t size = step % 3 == 0 ? 8 : below(SPAN / 4);
        size_t to = below(SPAN - size);
        size_t from = below(SPAN - size);
        if (step % 3 == 0) {
            memcpy(found, mdriver_sparse_at(sparse + from, size, false), size);
            EXPECT(memcmp(found, dense + from, size) == 0);
            memset(mdriver_sparse_at(sparse + to, size, true), step, size);
            memset(dense + to, step, size);
        } else if (step % 3 == 1) {
            sparse_move(sparse + to, sparse + from, size);
            memmove(dense + to, dense + from, size);
        } else {
            sparse_fill(sparse + to, step % 2 * step, size / 8);
            memset(dense + to, step % 2 * step, size / 8);
        }
    }
    size_t far = (size_t)(SPARSE_LIMIT / 8) + 3;
    sparse_move(sparse + far, sparse, far);
    EXPECT(memcmp(sparse_move(found, sparse + far, SPAN), dense, SPAN) == 0);
}

static bool keeps_to(const struct trace *trace, struct limits limits)
{
    uint64_t *sizes = calloc(trace->block_count, sizeof *sizes);
    uint64_t blocks = 0;
    bool is_valid = trace_peak(trace, 1).bytes <= limits.bytes;
    for (const struct request *it = trace->requests; it < trace->requests + trace->request_count;
         it++) {
        bool needs_block = it->kind == REQUEST_FREE || it->kind == REQUEST_REALLOC;
        blocks = blocks + (it->size > 0) - (sizes[it->block] > 0);
        is_valid &= needs_block == (sizes[it->block] > 0) && it->size <= limits.largest &&
                    blocks <= limits.blocks;
        sizes[it->block] = it->size;
    }
    free(sizes);
    return is_valid;
}

static void a_confined_trace_is_valid_and_fits(void)
{
    for (unsigned number = 0; number < 200; number++) {
        struct trace whole = make_probe(number, true);
        struct limits limits = {20 + below(3000), 100 + below(20000), 2 + below(40)};
        struct trace confined = trace_confine(&whole, limits, 1);
        struct trace same = trace_confine(&whole, (struct limits){0}, 1);
        EXPECT(keeps_to(&confined, limits));
        EXPECT(same.request_count == whole.request_count);
        trace_free(&whole);
        trace_free(&confined);
        trace_free(&same);
    }
}

int main(void)
{
    RUN(the_sparse_heap_acts_as_memory_does);
    RUN(a_confined_trace_is_valid_and_fits);
    return 0;
}
