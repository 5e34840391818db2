/* The program myheap: shows the list of blocks after each step. */
#include <stdio.h>

#include "mallok.h"

static void *show_malloc(int size)
{
    void *block = my_malloc(size);
    printf("my_malloc(%3d) %-8s", size, block ? "" : "fails");
    mallok_print_blocks();
    return block;
}

static void show_free(void *block)
{
    my_free(block);
    printf("%-23s", "my_free");
    mallok_print_blocks();
}

int main(void)
{
    enum { FIFTHS = 5 };
    void *fifths[FIFTHS];
    create_pool(1000);
    for (int i = 0; i < FIFTHS; i++)
        fifths[i] = show_malloc(200);
    show_free(fifths[2]);
    show_malloc(210);
    void *most = show_malloc(150);
    show_malloc(60);
    void *rest = show_malloc(50);
    show_free(most);
    show_free(fifths[3]);
    show_free(rest);
    free_pool();
    return 0;
}
