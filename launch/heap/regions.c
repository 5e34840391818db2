#include "regions.h"

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "memlib.h"
#include "spans.h"

static struct {
    struct span_set held, released;
    struct holdings holdings;
    size_t break_offset, break_room;
    size_t lowest_page; /* that was taken, which the break cannot pass; or SIZE_MAX */
} regions = {.lowest_page = SIZE_MAX};

static struct span span_of(const void *start, size_t size)
{
    size_t offset = (uintptr_t)start - (uintptr_t)mem_heap_lo();
    return (struct span){offset, offset + size};
}

static void charge(size_t bytes)
{
    regions.holdings.size += bytes;
    regions.holdings.peak = (size_t)larger(regions.holdings.peak, regions.holdings.size);
}

static void *hold(void *start, size_t size)
{
    span_set_add(&regions.held, span_of(start, size));
    charge(size);
    return start;
}

void regions_reset(void)
{
    regions.held.count = regions.released.count = regions.break_offset = 0;
    regions.holdings = (struct holdings){0};
    regions.lowest_page = SIZE_MAX;
    mem_wipe();
}

void *regions_append(size_t size)
{
    void *start = mem_sbrk((intptr_t)size);
    return start == (void *)-1 ? NULL : hold(start, size);
}

bool regions_take_at(void *start, size_t size)
{
    struct span span = span_of(start, size);
    if (span.start == mem_heapsize())
        return regions_append(size);
    if (!span_set_covers(&regions.released, span) || !mem_replace_pages(start, size, true))
        return false;
    span_set_remove(&regions.released, span);
    return hold(start, size);
}

void *regions_take(size_t size)
{
    for (size_t i = 0; i < regions.released.count; i++) {
        struct span room = regions.released.spans[i];
        char *start = (char *)mem_heap_lo() + room.start;
        if (room.end - room.start >= size && regions_take_at(start, size))
            return start;
    }
    size_t first = (size_t)align_up(larger(regions.break_room, mem_heapsize()), mem_pagesize());
    if (regions.lowest_page == SIZE_MAX && !mem_is_borrowed()) {
        if (mem_sbrk((intptr_t)(first - mem_heapsize())) == (void *)-1)
            return NULL;
        regions.lowest_page = first;
    }
    return regions_append(size);
}

bool regions_reach(const void *start, size_t size)
{
    size_t offset = span_of(start, size).start;
    return !mem_is_borrowed() && offset <= mem_limit() && size <= mem_limit() - offset;
}

bool regions_take_wished(void *start, size_t size)
{
    struct span span = span_of(start, size);
    size_t end = mem_heapsize();
    if (span_set_overlaps(&regions.held, span) ||
        (span.end > end && mem_sbrk((intptr_t)(span.end - end)) == (void *)-1))
        return false;
    size_t gap = (size_t)align_up(end, mem_pagesize());
    if (gap < span.start && gap > regions.lowest_page) { /* below that, the break may want it */
        span_set_add(&regions.released, (struct span){gap, span.start});
        mem_replace_pages((char *)mem_heap_lo() + gap, span.start - gap, false);
    }
    for (size_t at = span.start; at < smaller(span.end, end); at += mem_pagesize())
        if (span_set_covers(&regions.released, (struct span){at, at + mem_pagesize()}))
            span_set_remove(&regions.released, (struct span){at, at + mem_pagesize()});
    regions.lowest_page = (size_t)smaller(regions.lowest_page, span.start);
    return mem_replace_pages(start, size, true) && hold(start, size);
}

/* The system moves pages without holding them twice. */
void *regions_move(void *start, size_t old_size, size_t size)
{
    regions.holdings.size -= old_size;
    void *moved = regions_take(size);
    regions.holdings.size += old_size;
    if (moved) {
        memcpy(moved, start, old_size);
        regions_release(start, old_size);
    }
    return moved;
}

/* As in Linux, what lies past the break keeps its bytes to the end of their page. */
static void lower_break(size_t offset)
{
    size_t cleared = (size_t)align_up(offset, mem_pagesize());
    if (cleared < regions.break_offset)
        memset((char *)mem_heap_lo() + cleared, 0, regions.break_offset - cleared);
    span_set_remove(&regions.held, (struct span){offset, regions.break_offset});
    regions.holdings.size -= regions.break_offset - offset;
}

void *regions_move_break(intptr_t step)
{
    char *old = (char *)mem_heap_lo() + regions.break_offset;
    size_t offset = regions.break_offset + (size_t)step;
    if (mem_is_borrowed() || (step < 0 && offset > regions.break_offset))
        return NULL;
    /* A step past the room is one that the heap must refuse, so that its observer hears of it. */
    if (step > 0 && offset > regions.lowest_page)
        return regions_append(mem_limit());
    if (offset > mem_heapsize() && mem_sbrk((intptr_t)(offset - mem_heapsize())) == (void *)-1)
        return NULL;
    if (step < 0)
        lower_break(offset);
    else
        hold(old, (size_t)step);
    regions.break_offset = offset;
    regions.holdings.highest_break = (size_t)larger(regions.holdings.highest_break, offset);
    return old;
}

void regions_leave_room(size_t bytes)
{
    regions.break_room = bytes;
}

void regions_charge_outside(ptrdiff_t change)
{
    regions.holdings.outside += (size_t)change;
    charge((size_t)change);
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
    regions.holdings.size -= size;
    mem_replace_pages(start, size, false);
}

bool regions_hold(const void *start, size_t size)
{
    return span_set_covers(&regions.held, span_of(start, size));
}

struct holdings regions_holdings(void)
{
    return regions.holdings;
}
