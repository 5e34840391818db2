/* The pool assignment. */
#include <limits.h>

#include "classroom/pool/mallok.h"
#include "expect.h"

static char *blocks[100];

/* The blocks must follow each other with nothing between. */
static void fill_pool(int count, int size)
{
    for (int i = 0; i < count; i++) {
        blocks[i] = my_malloc(size);
        EXPECT(blocks[i] && blocks[i] == blocks[0] + (ptrdiff_t)i * size);
        memset(blocks[i], 'A' + i, (size_t)size);
    }
    EXPECT(!my_malloc(1));
}

static void empty_pool(int count, int size)
{
    for (int i = 0; i < count; i++) {
        EXPECT(is_filled(blocks[i], 'A' + i, (size_t)size));
        my_free(blocks[i]);
    }
}

static void exactly_100_blocks_of_10_fit(void)
{
    create_pool(1000);
    fill_pool(100, 10);
    free_pool();
}

static void five_of_200_come_again_and_keep_their_letters(void)
{
    create_pool(1000);
    for (int round = 0; round < 5; round++) {
        fill_pool(5, 200);
        empty_pool(5, 200);
    }
    free_pool();
}

static void the_middle_hole_is_used_from_its_front(void)
{
    create_pool(1000);
    fill_pool(5, 200);
    my_free(blocks[2]);
    EXPECT(!my_malloc(210) && my_malloc(150) == blocks[2]);
    EXPECT(!my_malloc(60) && my_malloc(50) == blocks[2] + 150);
    free_pool();
}

static void freed_blocks_merge(void)
{
    static const int COUNTS[] = {1, 4, 10, 1};
    create_pool(1000);
    for (size_t i = 0; i < 4; i++) {
        fill_pool(COUNTS[i], 1000 / COUNTS[i]);
        empty_pool(COUNTS[i], 1000 / COUNTS[i]);
    }
    free_pool();
}

static void bad_calls_change_nothing(void)
{
    free_pool();
    my_free(blocks[0]);
    create_pool(0);
    create_pool(-5);
    EXPECT(!my_malloc(1));
    create_pool(1000);
    EXPECT(!my_malloc(0) && !my_malloc(-1) && !my_malloc(INT_MIN) && !my_malloc(INT_MAX));
    fill_pool(5, 200);
    create_pool(5000);
    my_free(blocks[1]);
    void *const bad[] = {NULL, blocks[1], blocks[2] + 1, blocks};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        my_free(bad[i]);
    EXPECT(my_malloc(200) == blocks[1] && !my_malloc(1));
    free_pool();
}

int main(void)
{
    RUN(exactly_100_blocks_of_10_fit);
    RUN(five_of_200_come_again_and_keep_their_letters);
    RUN(the_middle_hole_is_used_from_its_front);
    RUN(freed_blocks_merge);
    RUN(bad_calls_change_nothing);
    memset(blocks, 0, sizeof blocks); /* so that a leak checker sees any pool left behind */
    return 0;
}
