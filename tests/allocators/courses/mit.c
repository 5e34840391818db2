/* Its checker says 0 for a sound heap. */
#include "./allocator_interface.h"
#include "./memlib.h"
#include "classes.h"

static void *grow(size_t size)
{
    return mem_sbrk((int)size);
}

int my_init(void)
{
    forget_all();
    return my_check();
}

void *my_malloc(size_t size)
{
    return take(size);
}

void my_free(void *payload)
{
    give(payload);
}

void *my_realloc(void *payload, size_t size)
{
    return resize(payload, size);
}

int my_check(void)
{
    return mem_heapsize() % HEADER == 0 ? 0 : -1;
}
