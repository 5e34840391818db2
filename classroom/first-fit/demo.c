/* Shows the free list after each step. */
#include <stdio.h>

#include "my_malloc.h"

static void show(const char *step)
{
    printf("\n== %s\n", step);
    PrintMyMallocFreeList();
}

int main(void)
{
    InitMyMalloc();
    show("at the start");
    void *a = MyMalloc(128);
    void *b = MyMalloc(32);
    show("a = MyMalloc(128), b = MyMalloc(32): both come from the front");
    MyFree(a);
    show("MyFree(a): a hole before b");
    void *c = MyMalloc(104);
    show("c = MyMalloc(104): the hole has no room for another record, so it is passed over");
    void *d = MyMalloc(8);
    show("d = MyMalloc(8): this one splits the hole");
    MyFree(b);
    MyFree(c);
    MyFree(d);
    show("everything freed and merged");
    return 0;
}
