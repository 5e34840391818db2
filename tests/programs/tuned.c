/* Scenarios, limits and deliberate damage for the tuned allocator. */
#include "variants/tuned/tuned.c"

#include "damage.h"
#include "fresh.h"

enum { MEGABYTE = 1000000, MANY = 4000000 };
static void *many[MANY];

/* The blocks in address order, with the free ones in brackets and the top in braces. */
static struct sentence heap_blocks(void)
{
    struct sentence words = {""};
    EXPECT_VERDICT("sound");
    for (ref_t block = FIRST_BLOCK; block != heap.top; block += size_of(block))
        add_word(&words, *tag_of(block) & TAG_FREE ? "[%zu]" : "%zu", size_of(block));
    add_word(&words, "{%zu}", top_size());
    return words;
}

#define EXPECT_BLOCKS(wanted) EXPECT_TEXT(heap_blocks().text, (wanted))

static void *block_of_size(size_t size)
{
    return mm_malloc(size - TAG_BYTES);
}

static size_t fill(size_t size, size_t total)
{
    size_t count = total / size;
    EXPECT(count <= MANY);
    for (size_t i = 0; i < count; i++)
        EXPECT((many[i] = mm_malloc(size)) != NULL);
    return count;
}

static void drain(size_t count)
{
    for (size_t i = 0; i < count; i++)
        mm_free(many[i]);
}

static void freed_blocks_wait_then_merge(void)
{
    start_afresh(MEGABYTE);
    void *a = block_of_size(1024);
    void *b = block_of_size(2048);
    void *c = block_of_size(512);
    mm_free(a);
    mm_free(b);
    EXPECT_BLOCKS("1024 2048 512 {0}");
    EXPECT(block_of_size(2048) == b);
    mm_free(b);
    EXPECT(block_of_size(800) == a);
    EXPECT_BLOCKS("800 [2272] 512 {0}");
    mm_free(c);
    block_of_size(2000);
    EXPECT_BLOCKS("800 2000 {784}");
    block_of_size(1024);
    EXPECT_BLOCKS("800 2000 1024 {0}");
}

static void realloc_stays_slides_or_moves(void)
{
    start_afresh(MEGABYTE);
    void *a = block_of_size(4096);
    void *b = block_of_size(1024);
    EXPECT(mm_realloc(a, 1024 - TAG_BYTES) == a);
    EXPECT_BLOCKS("1024 [3072] 1024 {0}");
    EXPECT(mm_realloc(a, 3072 - TAG_BYTES) == a);
    EXPECT_BLOCKS("3072 [1024] 1024 {0}");
    b = mm_realloc(b, 2048 - TAG_BYTES);
    EXPECT_BLOCKS("3072 [64] 2048 {0}");
    a = mm_realloc(a, 3200 - TAG_BYTES);
    EXPECT_BLOCKS("3072 [64] 2048 3264 {0}"); /* with headroom; the old block is pending */
    EXPECT(mm_realloc(a, 3250) == a && mm_realloc(b, 2000) == b);
    EXPECT_BLOCKS("3072 [64] 2048 3264 {0}");
}

static void a_growing_block_leaves_no_small_hole_behind_it(void)
{
    start_afresh(MEGABYTE);
    void *a = block_of_size(4096);
    void *b = block_of_size(1024);
    block_of_size(512);
    mm_free(b);
    EXPECT(mm_realloc(a, 4608 - TAG_BYTES) == a);
    EXPECT_BLOCKS("4608 [512] 512 {0}");
    EXPECT(mm_realloc(a, 4992 - TAG_BYTES) == a);
    EXPECT_BLOCKS("5120 512 {0}");
}

static void a_few_blocks_need_no_more_than_their_sum(void)
{
    uint64_t state = 1;
    size_t peak = 0;
    start_afresh(MEGABYTE);
    for (int round = 0; round < 300; round++) {
        size_t sum = FIRST_BLOCK;
        for (size_t i = 0; i < 10; i++) {
            size_t size = 1 + random_below(&state, 1024);
            many[i] = mm_malloc(size);
            sum += block_size_for(size);
        }
        drain(10);
        peak = sum > peak ? sum : peak;
    }
    EXPECT(!has_tables() && mem_heapsize() < peak + peak / 32);
}

/* The smallest slots are the hardest case: two survivors may have just one between them. */
static void survivors_do_not_hold_their_runs(void)
{
    for (size_t size = GRANULE; size <= 48; size += 48 - GRANULE) {
        start_afresh(MEGABYTE);
        size_t count = fill(size, 200000);
        for (size_t i = 0; i < count; i++)
            if (i % 64 == 0 || i % 64 == 2)
                memset(many[i], (int)(i / 64), size);
            else
                mm_free(many[i]);
        size_t before = mem_heapsize();
        for (size_t total = 0; total < 100000; total += 200)
            memset(mm_malloc(200), 0xFF, 200);
        EXPECT(mem_heapsize() == before);
        EXPECT_VERDICT("sound");
        for (size_t i = 0; i < count; i++)
            EXPECT((i % 64 != 0 && i % 64 != 2) ||
                   is_filled(many[i], (unsigned char)(i / 64), size));
    }
}

static void small_blocks_go_to_the_lowest_great_hole(void)
{
    start_afresh(MEGABYTE);
    fill(1020, 51000);
    char *low = block_of_size(40000);
    block_of_size(512);
    char *high = block_of_size(20000);
    block_of_size(512);
    mm_free(low);
    mm_free(high);
    EXPECT(mm_malloc(5000) == low);
    EXPECT(block_of_size(20000) == high); /* a hole of about the size still comes first */
}

static void of_two_large_blocks_the_one_at_the_top_is_kept_for_last(void)
{
    start_afresh(MEGABYTE);
    fill(1020, 51000);
    char *inner = block_of_size(20000);
    block_of_size(512);
    char *last = block_of_size(20000);
    mm_free(inner);
    mm_free(last);
    EXPECT(block_of_size(20000) == inner);
}

static void the_tables_move_aside_for_a_large_block(void)
{
    start_afresh(MEGABYTE);
    drain(fill(2000, 200000));
    size_t before = mem_heapsize();
    EXPECT(has_tables() && mm_malloc(190000) && mem_heapsize() == before);
    EXPECT_VERDICT("sound");
}

static void only_sizes_that_gain_get_slots(void)
{
    start_afresh(MEGABYTE);
    size_t count = fill(32, 320000);
    EXPECT(slot_granules(ref_of(many[count - 1])) * GRANULE == 32 && !slot_list(ref_of(many[0])));
    EXPECT(mem_heapsize() < 320000 + 320000 / 20); /* tags would add a quarter or more */
    count = fill(28, 28000);
    EXPECT(!slot_list(ref_of(many[count - 1])) && size_of(ref_of(many[count - 1])) == 32);
}

static void memory_passes_between_sizes(void)
{
    static const size_t SIZES[] = {32, 100000, 16, 3000, 60, 128, 500, 50 * MEGABYTE, 48, 200};
    start_afresh((size_t)200 * MEGABYTE);
    for (size_t round = 0; round < sizeof SIZES / sizeof *SIZES; round++) {
        drain(fill(SIZES[round], (size_t)50 * MEGABYTE));
        EXPECT(mem_heapsize() < (size_t)60 * MEGABYTE);
    }
    EXPECT_VERDICT("sound");
}

static void growing_buffers_are_copied_in_linear_total(void)
{
    enum { STEPS = 40000, STEP = 24 };
    for (size_t buffers = 1; buffers <= 7; buffers += 2) {
        start_afresh((size_t)200 * MEGABYTE);
        memset(many, 0, buffers * sizeof *many);
        size_t copied = 0;
        for (size_t step = 0; step < STEPS; step++) {
            size_t size = (step / buffers + 1) * STEP;
            void *before = many[step % buffers];
            many[step % buffers] = mm_realloc(before, size);
            copied += many[step % buffers] == before ? 0 : size;
            mm_malloc(20);
        }
        EXPECT(copied < (size_t)20 * STEPS * STEP);
    }
}

/* Holes that are too small lie in front of those that fit, in the same bin. */
static void fits_behind_near_misses_are_found(void)
{
    start_afresh(MEGABYTE);
    for (size_t i = 0; i < 200; i++) {
        many[i] = mm_malloc(i < 100 ? 740 : 644);
        mm_malloc(600);
    }
    for (size_t i = 200; i-- > 0;) /* the pending list reverses this order */
        mm_free(many[i]);
    size_t before = mem_heapsize();
    fill(740, 74000);
    EXPECT(mem_heapsize() - before < 74000 / 3);
}

static void manages_4_gib_and_refuses_more(void)
{
    size_t gib = (size_t)1 << 30;
    start_afresh(5 * gib);
    char *large = mm_malloc(3 * gib);
    char *rest = mm_malloc(gib - (1 << 20));
    EXPECT(large && rest == large + 3 * gib + GRANULE);
    EXPECT(!mm_malloc(1 << 20) && !mm_realloc(rest, gib));
    while (mm_malloc(48))
        continue;
    EXPECT(mem_heapsize() > 4 * gib - (1 << 17) && mem_heapsize() < 4 * gib);
    mm_free(large);
    EXPECT(mm_malloc(2 * gib) == large);
    EXPECT_VERDICT("sound");
}

static void checker_names_damaged_blocks_and_bins(void)
{
    start_afresh(MEGABYTE);
    fill(1020, 51000);
    mm_free(many[12]);
    mm_free(many[14]);
    mm_malloc(5000);
    ref_t hole = ref_of(many[12]);
    ref_t used = ref_of(many[13]);
    EXPECT_CAUGHT(heap.end, heap.end + GRANULE, "top does not end");
    EXPECT_CAUGHT(*tag_of(used), 0, "size is impossible");
    EXPECT_CAUGHT(*tag_of(used), 1024, "whether the block before is free");
    EXPECT_CAUGHT(*tag_of(used), 1024 | TAG_FLAGS, "not merged");
    EXPECT_CAUGHT(*footer_before(used), 512, "tag and footer differ");
    EXPECT_CAUGHT(heap.filled_bins, 0, "bitmap");
    EXPECT_CAUGHT(*next_of(hole), 3, "links are damaged");
    EXPECT_CAUGHT(heap.lists, at(hole + 512), "not in a used block");
    EXPECT_CAUGHT(*route_for(40), 3, "routed");
    bin_remove(hole);
    EXPECT_VERDICT("exactly the free blocks");
    link_first(bin_head(2), hole);
    heap.filled_bins |= 1 << 2;
    EXPECT_VERDICT("does not belong");
}

static void checker_names_damaged_runs_and_caches(void)
{
    start_afresh(MEGABYTE);
    fill(32, 64000);
    void *tagged = mm_malloc(100);
    ref_t slot = ref_of(many[1500]);
    ref_t run = end_of_run(slot) - RUN_OVERHEAD;
    uint8_t *map = at(ref_of(heap.map));
    mm_free(many[1500]);
    flush_caches();
    struct slot_class *slots = class_of(32 / GRANULE);
    EXPECT_CAUGHT(run_at(run)->taken, 1, "miscounts its slots");
    EXPECT_CAUGHT(run_at(run)->pages, 99, "length differs");
    EXPECT_CAUGHT(run_at(run)->free, 6, "chain of free slots");
    EXPECT_CAUGHT(run_at(run)->links.previous, run, "list of open runs");
    EXPECT_CAUGHT(slots->open_runs, 0, "exactly the open runs");
    EXPECT_CAUGHT(slots->pages, 1, "miscounts its pages");
    EXPECT_CAUGHT(map[run / RUN_PAGE], 0, "wrong about a page");
    EXPECT_CAUGHT(map[0], map_entry(1, 0), "not a run");
    EXPECT_CAUGHT(map[heap.map_end], map_entry(1, 0), "outside any run");
    EXPECT_CAUGHT(heap.cached, heap.cached + 1, "total");
    EXPECT_CAUGHT(heap.lists[slot_list(slot)], slot, "does not belong there");

    mm_free(tagged);
    EXPECT_CAUGHT(*next_of(ref_of(tagged)), 8, "does not belong there");
    mm_free(tagged);
    EXPECT_VERDICT("double free");
}

int main(void)
{
    RUN(freed_blocks_wait_then_merge);
    RUN(realloc_stays_slides_or_moves);
    RUN(a_growing_block_leaves_no_small_hole_behind_it);
    RUN(a_few_blocks_need_no_more_than_their_sum);
    RUN(survivors_do_not_hold_their_runs);
    RUN(small_blocks_go_to_the_lowest_great_hole);
    RUN(of_two_large_blocks_the_one_at_the_top_is_kept_for_last);
    RUN(the_tables_move_aside_for_a_large_block);
    RUN(only_sizes_that_gain_get_slots);
    RUN(memory_passes_between_sizes);
    RUN(growing_buffers_are_copied_in_linear_total);
    RUN(fits_behind_near_misses_are_found);
    if (sizeof(size_t) > 4)
        RUN(manages_4_gib_and_refuses_more);
    RUN(checker_names_damaged_blocks_and_bins);
    RUN(checker_names_damaged_runs_and_caches);
    return 0;
}
