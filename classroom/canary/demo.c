/* Shows both free lists after each step, as size@offset. */
#include <stdio.h>

#include "my_malloc.h"

static const char *base;

static void show(const char *step)
{
    static const char *const ERRORS[] = {"NO_ERROR", "OUT_OF_MEMORY", "SINGLE_REQUEST_TOO_LARGE",
                                         "CANARY_CORRUPTED"};
    printf("\n== %s\n%s\nby address:", step, ERRORS[my_malloc_errno]);
    for (const metadata_t *block = address_list; block; block = block->next_addr)
        printf(" %lu@%td", block->size, (const char *)block - base);
    printf("\nby size:   ");
    for (const metadata_t *block = size_list; block; block = block->next_size)
        printf(" %lu@%td", block->size, (const char *)block - base);
    putchar('\n');
}

int main(void)
{
    base = my_sbrk(0);
    char *a = my_malloc(100);
    show("a = my_malloc(100): cut from the back");
    char *b = my_malloc(30);
    if (!a || !b)
        return 1;
    show("b = my_malloc(30)");
    my_free(a);
    show("my_free(a): the two lists now differ in order");
    b[30] ^= 1;
    my_free(b);
    show("my_free(b) after a write to b[30]: refused");
    b[30] ^= 1;
    my_free(b);
    show("my_free(b) with that byte restored: merged on both sides");
    return 0;
}
