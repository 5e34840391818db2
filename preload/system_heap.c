/*
 * memlib over real memory. Nothing is reserved, so it works under `ulimit -v`: the heap starts in a
 * quiet part of the address space and is mapped piece by piece.
 */
#include "system_heap.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

#include "memlib.h"

#if UINTPTR_MAX > UINT32_MAX
static const uintptr_t FIRST_ADDRESS = 0x800000000; /* some 2013 solutions rely on it */
static const uintptr_t ADDRESS_STEP = 0x800000000;
#else
static const uintptr_t FIRST_ADDRESS = 0x10000000;
static const uintptr_t ADDRESS_STEP = 0x10000000;
#endif

enum {
    ADDRESS_TRIES = 8,
    STRIDE = 1 << 20,        /* untouched pages cost nothing, and system calls do */
    WORTH_A_CALL = 64 << 10, /* a smaller block is zeroed faster than the system can be asked */
    PAGES_A_CALL = 512,
};

struct system_heap system_heap;

static bool map_at(char *address, size_t bytes)
{
    char *mapped = mmap(address, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped != address && mapped != MAP_FAILED)
        munmap(mapped, bytes);
    return mapped == address;
}

void mem_init(void)
{
    for (uintptr_t try = 0; try < ADDRESS_TRIES && !system_heap.start; try++) {
        char *address = (char *)(FIRST_ADDRESS + try * ADDRESS_STEP);
        if (map_at(address, STRIDE))
            system_heap = (struct system_heap){address, 0, STRIDE};
    }
}

static bool map_up_to(size_t size)
{
    if (size <= system_heap.mapped)
        return true;
    size_t bytes = (size - system_heap.mapped + STRIDE - 1) / STRIDE * STRIDE;
    if (!map_at(system_heap.start + system_heap.mapped, bytes))
        return false;
    system_heap.mapped += bytes;
    return true;
}

/* Only blocks of moderate size come from this heap, so every edition's step fits an int. */
void *mem_sbrk(intptr_t step)
{
    size_t old_size = system_heap.size;
    if ((int)step < 0 || !system_heap.start || !map_up_to(old_size + (size_t)(int)step)) {
        errno = ENOMEM;
        return (void *)-1;
    }
    system_heap.size += (size_t)(int)step;
    return system_heap.start + old_size;
}

void mem_reset_brk(void)
{
    system_heap.size = 0;
}

void *mem_heap_lo(void)
{
    return system_heap.start;
}

void *mem_heap_hi(void)
{
    return system_heap.start + system_heap.size - 1;
}

size_t mem_heapsize(void)
{
    return system_heap.size;
}

size_t mem_pagesize(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static size_t to_next_page(const char *address)
{
    return -(uintptr_t)address % mem_pagesize();
}

bool system_heap_release(char *start, size_t bytes)
{
    size_t lead = to_next_page(start);
    int saved = errno;
    bool is_done =
        bytes > lead &&
        madvise(start + lead, (bytes - lead) / mem_pagesize() * mem_pagesize(), MADV_DONTNEED) == 0;
    errno = saved;
    return is_done;
}

/* A page that is not in memory may be in swap, so it is released to make sure. */
static void clear_pages(char *start, size_t count)
{
    unsigned char states[PAGES_A_CALL];
    size_t page = mem_pagesize();
    int saved = errno;
    if (mincore(start, count * page, states) != 0)
        memset(states, 1, count);
    errno = saved;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && (states[end] & 1) == (states[first] & 1))
            end++;
        if (states[first] & 1 || !system_heap_release(start + first * page, (end - first) * page))
            memset(start + first * page, 0, (end - first) * page);
    }
}

void *system_heap_clear(char *start, size_t bytes)
{
    if (bytes < WORTH_A_CALL)
        return memset(start, 0, bytes);
    size_t page = mem_pagesize();
    size_t done = to_next_page(start);
    memset(start, 0, done);
    while (bytes - done >= page) {
        size_t count = (bytes - done) / page < PAGES_A_CALL ? (bytes - done) / page : PAGES_A_CALL;
        clear_pages(start + done, count);
        done += count * page;
    }
    memset(start + done, 0, bytes - done);
    return start;
}
