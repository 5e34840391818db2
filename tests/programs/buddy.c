/* The buddy assignment. Each test leaves the heap as one free page. */
#include <unistd.h>

#include "classroom/buddy/mymalloc.h"
#include "expect.h"

static char *base;

/* Each list as "order: offset offset". */
static struct sentence lists(void)
{
    struct sentence words = {""};
    for (size_t order = 0; order <= MAX_ORDER; order++) {
        if (free_list_start[order])
            add_word(&words, "%zu:", order);
        for (uint64_t *block = free_list_start[order]; block; block = (uint64_t *)(uintptr_t)*block)
            add_word(&words, "%zu", (size_t)((char *)block - base));
    }
    return words;
}

static void splits_through_every_order_and_merges_in_a_cascade(void)
{
    EXPECT_TEXT(lists().text, "");
    char *start = sbrk(0);
    char *p = my_malloc(4);
    base = p - 4;
    EXPECT(sbrk(0) == start || base == start + -(uintptr_t)start % 4096); /* musl's cannot move */
    EXPECT((uintptr_t)base % 4096 == 0 && *(uint32_t *)base == 3);
    EXPECT_TEXT(lists().text, "3: 8 4: 16 5: 32 6: 64 7: 128 8: 256 9: 512 10: 1024 11: 2048");
    my_free(p);
    EXPECT_TEXT(lists().text, "12: 0");
}

static void takes_a_block_without_splitting(void)
{
    char *p = my_malloc(2045);
    EXPECT(p == base + 4 && *(uint32_t *)base == 12);
    EXPECT_TEXT(lists().text, "");
    my_free(p);
}

static void merges_with_buddies_only(void)
{
    char *quarters[4];
    for (size_t i = 0; i < 4; i++)
        EXPECT((quarters[i] = my_malloc(1020)) == base + 1024 * i + 4);
    my_free(quarters[2]);
    my_free(quarters[1]);
    EXPECT_TEXT(lists().text, "10: 1024 2048"); /* neighbours, but not buddies */
    my_free(quarters[0]);
    EXPECT_TEXT(lists().text, "10: 2048 11: 0"); /* with the next block */
    EXPECT(my_malloc(2044) == quarters[0]);
    my_free(quarters[3]);
    EXPECT_TEXT(lists().text, "11: 2048"); /* with the previous block */
    my_free(quarters[0]);
}

static void bad_sizes_and_frees_change_nothing(void)
{
    EXPECT(!my_malloc(0) && !my_malloc(4093) && !my_malloc(UINT32_MAX) &&
           !my_malloc(UINT32_MAX - 3));
    char *a = my_malloc(2000);
    char *b = my_malloc(2000);
    for (size_t i = 0; i < 500; i++)
        ((uint32_t *)a)[i] = 5; /* data that looks like headers */
    my_free(b);
    void *const bad[] = {NULL, b, b + 32, a + 32, a + 1, base, &base};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        my_free(bad[i]);
    EXPECT_TEXT(lists().text, "11: 2048");
    my_free(a);
    my_free(b);
    EXPECT_TEXT(lists().text, "12: 0");
}

static void pages_do_not_merge(void)
{
    char *first = my_malloc(4092);
    char *second = my_malloc(4092);
    my_free(second);
    my_free(first);
    EXPECT(grow_heap() == base + 8192);
    EXPECT_TEXT(lists().text, "12: 0 4096 8192");
}

static void others_may_move_the_break(void)
{
    char *foreign = sbrk(5000);
    if (foreign == (void *)-1)
        return;
    *(uint32_t *)foreign = 12;
    my_free(foreign + 4);
    EXPECT(grow_heap() == base + 20480);
    my_free(foreign + 4);
    EXPECT_TEXT(lists().text, "12: 0 4096 8192 20480");
}

int main(void)
{
    setvbuf(stdout, NULL, _IONBF, 0); /* or libc would take memory from the break in between */
    tests_build_on_each_other = true; /* the heap never shrinks */
    RUN(splits_through_every_order_and_merges_in_a_cascade);
    RUN(takes_a_block_without_splitting);
    RUN(merges_with_buddies_only);
    RUN(bad_sizes_and_frees_change_nothing);
    RUN(pages_do_not_merge);
    RUN(others_may_move_the_break);
    return 0;
}
