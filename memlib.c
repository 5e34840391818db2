/* The simulated heap, over reserved address space that is opened as the break advances. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif

#include "memlib.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "config.h"
#include "driver/heap/memlib_control.h"

/* A fixed address makes runs repeat. The 64-bit one is where the later courses put their heap. */
#if UINTPTR_MAX > UINT32_MAX
static const uintptr_t USUAL_ADDRESS = 0x800000000;
#else
static const uintptr_t USUAL_ADDRESS = 0x10000000;
#endif

enum {
    STRIDE = 64 * 1024, /* memory opens in these steps, a multiple of every common page size */
    SLACK = 4096,       /* stays open past the break, so that a stray write can be examined */
};

static struct {
    char *start;
    size_t size;
    size_t accessible;
    size_t quick_limit;    /* the largest size so far, or 0 while there is an observer */
    uint64_t refused_call; /* counted from the next one that would grow the heap; 0 for none */
    struct mem_settings settings;
    const struct mem_observer *observer;
} heap;

static size_t accessible_for(size_t size)
{
    return (size + SLACK + STRIDE - 1) / STRIDE * STRIDE;
}

/* A closed stride on either side turns a run off the heap into a fault. */
static size_t reservation_for(size_t limit)
{
    return STRIDE + accessible_for(limit) + STRIDE;
}

static bool open_for(size_t size)
{
    size_t wanted = accessible_for(size);
    if (wanted <= heap.accessible || heap.settings.is_borrowed)
        return true;
    if (mprotect(heap.start + heap.accessible, wanted - heap.accessible, PROT_READ | PROT_WRITE))
        return false;
    heap.accessible = wanted;
    return true;
}

static void release(void)
{
    if (heap.start && !heap.settings.is_borrowed)
        munmap(heap.start - STRIDE, reservation_for(heap.settings.limit));
    heap.start = NULL;
    heap.size = heap.accessible = heap.quick_limit = 0;
    heap.settings = (struct mem_settings){0};
}

bool mem_init_with(struct mem_settings settings)
{
    release();
    if (settings.is_borrowed) {
        heap.start = (char *)settings.address;
        heap.accessible = settings.limit;
        heap.settings = settings;
        return true;
    }
    if (settings.limit > SIZE_MAX - (size_t)4 * STRIDE)
        return false;
    uintptr_t address = settings.address ? settings.address : USUAL_ADDRESS;
    char *reserved = mmap((void *)(address - STRIDE), reservation_for(settings.limit), PROT_NONE,
                          MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (reserved == MAP_FAILED)
        return false;
    if (settings.has_front)
        mprotect(reserved, STRIDE, PROT_READ);
    heap.start = reserved + STRIDE;
    heap.settings = settings;
    return open_for(0);
}

void mem_init(void)
{
    if (heap.settings.is_kept) {
        mem_wipe();
        if (heap.observer)
            heap.observer->after_init();
    } else if (!mem_init_with((struct mem_settings){.limit = DEFAULT_MAX_HEAP})) {
        perror("mem_init: cannot reserve the heap");
        exit(EXIT_FAILURE);
    }
}

void mem_deinit(void)
{
    if (!heap.settings.is_kept)
        release();
}

__attribute__((noinline)) static void *sbrk_slowly(intptr_t step)
{
    if (heap.settings.int_steps)
        step = (int)step; /* such a caller leaves the register's upper half undefined */
    size_t old_size = heap.size;
    bool is_refused = step > 0 && heap.refused_call == 1;
    heap.refused_call -= step > 0 && heap.refused_call > 1;
    bool granted = step >= 0 && !is_refused && (size_t)step <= heap.settings.limit - old_size &&
                   open_for(old_size + (size_t)step);
    if (granted) {
        heap.size += (size_t)step;
        if (!heap.observer && heap.size > heap.quick_limit)
            heap.quick_limit = heap.size;
    }
    if (heap.observer)
        heap.observer->after_sbrk(old_size, step, granted);
    if (granted)
        return heap.start + old_size;
    errno = ENOMEM;
    return (void *)-1;
}

/* This is timed along with the allocator, so a repeat of earlier growth does the least it can. */
void *mem_sbrk(intptr_t step)
{
    size_t old_size = heap.size;
    if (step < 0 || old_size >= heap.quick_limit || (size_t)step > heap.quick_limit - old_size)
        return sbrk_slowly(step);
    heap.size += (size_t)step;
    return heap.start + old_size;
}

void mem_reset_brk(void)
{
    heap.size = 0;
}

void *mem_heap_lo(void)
{
    return heap.start;
}

void *mem_heap_hi(void)
{
    return heap.start + heap.size - 1;
}

size_t mem_heapsize(void)
{
    return heap.size;
}

size_t mem_pagesize(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

void mem_observe(const struct mem_observer *observer)
{
    heap.observer = observer;
    heap.quick_limit = 0;
}

void mem_refuse_from(uint64_t call)
{
    heap.refused_call = call;
}

size_t mem_accessible(void)
{
    return heap.accessible;
}

size_t mem_limit(void)
{
    return heap.settings.limit;
}

bool mem_is_borrowed(void)
{
    return heap.settings.is_borrowed;
}

bool mem_replace_pages(void *start, size_t size, bool are_open)
{
    return mmap(start, size, are_open ? PROT_READ | PROT_WRITE : PROT_NONE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1, 0) != MAP_FAILED;
}

void mem_wipe(void)
{
    heap.size = 0;
    if (!heap.settings.is_borrowed)
        mem_replace_pages(heap.start, heap.accessible, true);
}
