#include "regions.h"

#include "driver/support/spans.h"
#include "memlib.h"
#include "memlib_control.h"

static struct {
    struct span_set held, released;
    size_t size;
} regions;

static struct span span_of(const void *start, size_t size)
{
    size_t offset = (uintptr_t)start - (uintptr_t)mem_heap_lo();
    return (struct span){offset, offset + size};
}

static void *hold(void *start, size_t size)
{
    span_set_add(&regions.held, span_of(start, size));
    regions.size += size;
    return start;
}

void regions_reset(void)
{
    regions.held.count = regions.released.count = regions.size = 0;
    mem_wipe();
}

void *regions_append(size_t size)
{
    void *start = mem_sbrk((intptr_t)size);
    return start == (void *)-1 ? NULL : hold(start, size);
}

void *regions_take(size_t size)
{
    for (size_t i = 0; i < regions.released.count; i++) {
        struct span room = regions.released.spans[i];
        char *start = (char *)mem_heap_lo() + room.start;
        if (room.end - room.start >= size && mem_replace_pages(start, size, true)) {
            span_set_remove(&regions.released, span_of(start, size));
            return hold(start, size);
        }
    }
    return regions_append(size);
}

void regions_skip(size_t size, enum gap gap)
{
    void *start = mem_sbrk((intptr_t)size);
    if (start != (void *)-1 && gap == GAP_CLOSED && ((uintptr_t)start | size) % mem_pagesize() == 0)
        mem_replace_pages(start, size, false);
}

void regions_release(void *start, size_t size)
{
    span_set_remove(&regions.held, span_of(start, size));
    span_set_add(&regions.released, span_of(start, size));
    regions.size -= size;
    mem_replace_pages(start, size, false);
}

bool regions_hold(const void *start, size_t size)
{
    return span_set_covers(&regions.held, span_of(start, size));
}

size_t regions_size(void)
{
    return regions.size;
}
