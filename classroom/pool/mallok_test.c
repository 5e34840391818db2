/* The program myheap: the assignment's five scenarios, each on a pool of 1000 bytes. */
#include <stdbool.h>

#include "mallok.h"

enum { POOL_SIZE = 1000, FIFTHS = 5, FIFTH = POOL_SIZE / FIFTHS, MOST_PARTS = 10 };

/* Whether that many equal parts of the pool could all be had. */
static bool take_parts(char **parts, int count)
{
    bool has_all = true;
    for (int i = 0; i < count; i++)
        has_all &= (parts[i] = my_malloc(POOL_SIZE / count)) != NULL;
    return has_all;
}

static bool take_and_free_parts(int count)
{
    char *parts[MOST_PARTS];
    bool has_all = take_parts(parts, count);
    printf("   %d of %d bytes: %s\n", count, POOL_SIZE / count, has_all ? "succeeds" : "fails");
    for (int i = 0; i < count; i++)
        my_free(parts[i]);
    return has_all;
}

static bool count_small_blocks(void)
{
    int count = 0;
    while (count <= POOL_SIZE && my_malloc(10))
        count++;
    printf("   %d blocks of 10 bytes fit\n", count);
    return count == POOL_SIZE / 10;
}

static bool take_fifths_again_and_again(void)
{
    bool has_all = true;
    for (int round = 0; round < 4; round++)
        has_all &= take_and_free_parts(FIFTHS);
    return has_all;
}

static bool try_size(int size)
{
    bool has_it = my_malloc(size) != NULL;
    printf("   my_malloc(%3d) %-9s", size, has_it ? "succeeds" : "fails");
    mallok_print_blocks();
    return has_it;
}

static bool fill_the_middle(void)
{
    char *fifths[FIFTHS];
    bool has_all = take_parts(fifths, FIFTHS);
    my_free(fifths[FIFTHS / 2]);
    return has_all && !try_size(210) && try_size(150) && !try_size(60) && try_size(50);
}

static bool keep_letters(void)
{
    char *fifths[FIFTHS];
    if (!take_parts(fifths, FIFTHS))
        return false;
    for (int i = 0; i < FIFTHS; i++)
        memset(fifths[i], 'A' + i, FIFTH);
    int intact = 0;
    for (int i = 0; i < POOL_SIZE; i++)
        intact += fifths[i / FIFTH][i % FIFTH] == 'A' + i / FIFTH;
    printf("   %d of %d letters are as they were written\n", intact, POOL_SIZE);
    return intact == POOL_SIZE;
}

static bool change_sizes(void)
{
    return take_and_free_parts(1) && take_and_free_parts(4) && take_and_free_parts(MOST_PARTS);
}

int main(void)
{
    static const struct {
        const char *title;
        bool (*run)(void);
    } SCENARIOS[] = {
        {"How many small blocks fit", count_small_blocks},
        {"Five blocks, freed and taken again", take_fifths_again_and_again},
        {"The middle one of five is freed", fill_the_middle},
        {"Five blocks keep their letters", keep_letters},
        {"Freed blocks merge and serve other sizes", change_sizes},
    };
    bool has_passed_all = true;
    for (size_t i = 0; i < sizeof SCENARIOS / sizeof *SCENARIOS; i++) {
        printf("%zu. %s\n", i + 1, SCENARIOS[i].title);
        create_pool(POOL_SIZE);
        bool has_passed = SCENARIOS[i].run();
        free_pool();
        printf("   %s\n", has_passed ? "passed" : "FAILED");
        has_passed_all &= has_passed;
    }
    return has_passed_all ? EXIT_SUCCESS : EXIT_FAILURE;
}
