/* Shows the free lists after each step. */
#include <stdio.h>

#include "mymalloc.h"

static void show(const char *step)
{
    printf("\n== %s\n", step);
    buddy_print_lists();
}

int main(void)
{
    void *a = my_malloc(4);
    show("a = my_malloc(4): a new page is halved down to 8 bytes");
    void *b = my_malloc(4);
    void *c = my_malloc(100);
    show("b = my_malloc(4), c = my_malloc(100): neither needs a split");
    my_free(a);
    show("my_free(a): its buddy, b, is in use");
    my_free(b);
    show("my_free(b): merges as far as c allows");
    my_free(c);
    show("my_free(c): one page again");
    return 0;
}
