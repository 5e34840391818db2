/* Uses memlib's align, and has a checker that returns a struct. */
#include <assert.h>

#include "classes.h"
#include "memlib.h"
#include "mm-common.h"

static size_t grown;

static void *grow(size_t size)
{
    grown += align(size);
    return mem_sbrk((int)align(size));
}

int mm_init(void)
{
    forget_all();
    grown = 0;
    return is_aligned(mem_heap_lo()) ? 0 : -1;
}

void *mm_malloc(size_t size)
{
    return take(size);
}

void mm_free(void *payload)
{
    give(payload);
}

void *mm_realloc(void *payload, size_t size)
{
    return resize(payload, size);
}

heap_info_t mm_checkheap(bool verbose)
{
    assert(!verbose && grown == mem_heapsize());
    return (heap_info_t){.allocated_size = grown};
}
