/* Works in the segment that it is handed, and counts on that being zero. */
#include "allocator.h"
#include "classes.h"
#include "debug_break.h"

static char *next, *end;

static void *grow(size_t size)
{
    if (size > (size_t)(end - next) || *next != 0)
        return NULL;
    next += size;
    return next - size;
}

bool myinit(void *start, size_t size)
{
    forget_all();
    next = start;
    end = next + size;
    return validate_heap();
}

void *mymalloc(size_t size)
{
    return size <= MAX_REQUEST_SIZE ? take(size) : NULL;
}

void myfree(void *payload)
{
    give(payload);
}

void *myrealloc(void *payload, size_t size)
{
    return resize(payload, size);
}

bool validate_heap(void)
{
    return next <= end;
}
