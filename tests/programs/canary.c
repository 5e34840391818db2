/* The canary assignment. Like the course's tests, this brings its own my_sbrk. */
#include "classroom/canary/my_malloc.h"
#include "expect.h"

enum { META = TOTAL_METADATA_SIZE };

static char base[8192];
static int used;
static void *refusal;

void *my_sbrk(int increment)
{
    EXPECT(increment == 2048);
    if (used == sizeof base)
        return refusal;
    used += increment;
    return base + used - increment;
}

static void reset(void)
{
    used = 0;
    address_list = size_list = NULL;
}

/* The free blocks' sizes by address, then their offsets by size. */
static struct sentence lists(void)
{
    struct sentence words = {""};
    for (metadata_t *block = address_list, *last = NULL; block;
         last = block, block = block->next_addr) {
        EXPECT(block->prev_addr == last);
        add_word(&words, "%zu", block->size);
    }
    for (metadata_t *block = size_list, *last = NULL; block;
         last = block, block = block->next_size) {
        EXPECT(block->prev_size == last);
        add_word(&words, "@%zu", (size_t)((char *)block - base));
    }
    return words;
}

static char *block_of_size(size_t size)
{
    return my_malloc(size - META);
}

static void worked_example(void)
{
    reset();
    EXPECT(META == 56 && MIN_BLOCK_SIZE == 57 && my_malloc(100) == base + 1940);
    EXPECT_TEXT(lists().text, "1892 @0");
    metadata_t *block = (metadata_t *)(base + 1892);
    unsigned long tail = 0;
    memcpy(&tail, base + 2040, sizeof tail);
    EXPECT(block->size == 156 && block->canary == ((uintptr_t)block ^ 0xE629) + 1 &&
           tail == block->canary);
}

static void takes_an_exact_fit_or_the_smallest_that_splits(void)
{
    reset();
    char *holes[3];
    for (size_t i = 0; i < 3; i++) {
        holes[i] = block_of_size(i == 2 ? 301 : 201);
        block_of_size(99);
    }
    for (size_t i = 0; i < 3; i++)
        my_free(holes[i]);
    EXPECT_TEXT(lists().text, "1048 301 201 201 @1547 @1847 @1147 @0"); /* the newer 201 first */
    EXPECT(block_of_size(201) == holes[1]);
    EXPECT(block_of_size(201 - META) == holes[2] + 100 + META); /* 201 would leave too little */
    EXPECT(block_of_size(201 - MIN_BLOCK_SIZE) == holes[0] + MIN_BLOCK_SIZE);
}

static void new_memory_merges_until_it_runs_out(void)
{
    for (int round = 0; round < 2; round++) {
        refusal = round ? NULL : (void *)-1;
        reset();
        block_of_size(2040);
        EXPECT_TEXT(lists().text, "2056 @0");
        EXPECT(block_of_size(2048) && block_of_size(2048) && my_malloc_errno == NO_ERROR);
        EXPECT(!block_of_size(2048) && my_malloc_errno == OUT_OF_MEMORY);
        EXPECT(!block_of_size(2049) && my_malloc_errno == SINGLE_REQUEST_TOO_LARGE);
        EXPECT(!my_malloc(SIZE_MAX) && my_malloc_errno == SINGLE_REQUEST_TOO_LARGE);
        EXPECT(!my_calloc(2, (2048 - META) / 2) && my_malloc_errno == OUT_OF_MEMORY);
        EXPECT(!my_malloc(0) && my_malloc_errno == NO_ERROR);
    }
}

static void a_wrong_canary_changes_nothing(void)
{
    reset();
    char *p = block_of_size(157);
    char *const canaries[] = {p - 1, p + 157 - META};
    for (size_t i = 0; i < 2; i++) {
        *canaries[i] ^= 1;
        my_free(p);
        EXPECT(my_malloc_errno == CANARY_CORRUPTED);
        EXPECT(!my_realloc(p, 10) && my_malloc_errno == CANARY_CORRUPTED);
        EXPECT(!my_realloc(p, 0) && my_malloc_errno == CANARY_CORRUPTED);
        EXPECT_TEXT(lists().text, "1891 @0");
        *canaries[i] ^= 1;
    }
    my_free(NULL);
    EXPECT(my_malloc_errno == NO_ERROR);
    block_of_size(100);
    my_free(p);
    my_free(p);
    EXPECT(my_malloc_errno == CANARY_CORRUPTED);
    EXPECT_TEXT(lists().text, "1791 157 @1891 @0");
}

static void realloc_always_moves_and_calloc_zeroes(void)
{
    reset();
    char *p = memset(my_realloc(NULL, 100), 'x', 100);
    char *smaller = my_realloc(p, 10);
    EXPECT(smaller != p && is_filled(smaller, 'x', 10));
    char *larger = my_realloc(smaller, 500);
    EXPECT(larger != smaller && is_filled(larger, 'x', 10));
    EXPECT(!my_realloc(larger, 5000) && my_malloc_errno == SINGLE_REQUEST_TOO_LARGE);
    EXPECT(!my_realloc(larger, 0) && my_malloc_errno == NO_ERROR);
    EXPECT_TEXT(lists().text, "2048 @0");
    EXPECT(is_filled(my_calloc(10, 10), 0, 100));
    EXPECT(!my_calloc(SIZE_MAX / 2 + 2, 2) && my_malloc_errno == SINGLE_REQUEST_TOO_LARGE);
}

static void a_block_off_the_lists_has_no_links(void)
{
    reset();
    void *blocks[4];
    for (size_t i = 0; i < 4; i++)
        blocks[i] = my_malloc(10);
    my_free(blocks[0]);
    my_free(blocks[2]);
    my_free(blocks[1]);
    const metadata_t *merged = (metadata_t *)blocks[0] - 1;
    EXPECT(!merged->prev_addr && !merged->next_addr && !merged->prev_size && !merged->next_size);
}

int main(void)
{
    if (sizeof(long) == 8) /* the assignment's figures are for 64 bits */
        RUN(worked_example);
    RUN(takes_an_exact_fit_or_the_smallest_that_splits);
    RUN(new_memory_merges_until_it_runs_out);
    RUN(a_block_off_the_lists_has_no_links);
    RUN(a_wrong_canary_changes_nothing);
    RUN(realloc_always_moves_and_calloc_zeroes);
    return 0;
}
