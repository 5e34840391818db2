#include "system_calls.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "memlib.h"
#include "regions.h"

#ifdef __APPLE__
typedef int break_step;
#else
typedef intptr_t break_step;
#endif

enum {
    LEAST_POOL = 512, /* less from libc is a record, such as a list's node, and holds no blocks */
    MAY_MOVE = 1,     /* Linux's flag for mremap */
    MUST_BE_FREE = 0x100000, /* and its MAP_FIXED_NOREPLACE */
};

static void *refuse(int error)
{
    errno = error;
    return (void *)-1;
}

void *mdriver_simulated_sbrk(break_step step)
{
    void *old = regions_move_break(step);
    return old ? old : refuse(ENOMEM);
}

/* A course's own sbrk, where its file is not at hand. */
void *mdriver_simulated_my_sbrk(int step)
{
    return mdriver_simulated_sbrk(step);
}

int mdriver_simulated_brk(void *end)
{
    intptr_t step = (intptr_t)((uintptr_t)end - (uintptr_t)regions_move_break(0));
    return regions_move_break(step) ? 0 : (int)(intptr_t)refuse(ENOMEM);
}

static size_t whole_pages(size_t size)
{
    return (size_t)align_up(smaller(size, SIZE_MAX / 2), mem_pagesize());
}

static struct far_mappings far;

struct far_mappings far_mappings(void)
{
    return far;
}

/* Without MAP_FIXED, so that nothing of the driver's is replaced. */
static bool map_far(char *place, size_t size)
{
    if (far.count == MOST_FAR_MAPPINGS)
        return false;
    char *start = mmap(place, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start != place && start != MAP_FAILED)
        munmap(start, size);
    if (start != place)
        return false;
    far.list[far.count++] = (struct far_mapping){start, size};
    regions_charge_outside((ptrdiff_t)size);
    return true;
}

static void unmap_far(struct far_mapping *mapping)
{
    munmap(mapping->start, mapping->size);
    regions_charge_outside(-(ptrdiff_t)mapping->size);
    *mapping = far.list[--far.count];
}

/* As with the real one, some of the pages may be unmapped already. */
int mdriver_simulated_munmap(char *start, size_t size)
{
    size_t page = mem_pagesize();
    size = whole_pages(size);
    if ((uintptr_t)start % page != 0 || size == 0)
        return (int)(intptr_t)refuse(EINVAL);
    for (size_t i = far.count; i-- > 0;)
        if (far.list[i].start == start && far.list[i].size <= size)
            unmap_far(&far.list[i]);
    if (regions_hold(start, size))
        regions_release(start, size);
    else
        for (size_t done = 0; done < smaller(size, mem_heapsize()); done += page)
            if (regions_hold(start + done, page))
                regions_release(start + done, page);
    return 0;
}

/* The protection is left out, and so is any file: allocators map /dev/zero at most. */
void *mdriver_simulated_mmap(char *place, size_t size, int protection, int flags)
{
    (void)protection;
    size = whole_pages(size);
    size_t excess = (uintptr_t)place % mem_pagesize();
    bool is_fixed = flags & (MAP_FIXED | MUST_BE_FREE);
    if (size == 0 || (is_fixed && excess > 0))
        return refuse(EINVAL);
    if (flags & MAP_FIXED)
        mdriver_simulated_munmap(place, size);
    place = (char *)((uintptr_t)place - excess);
    if (place &&
        (regions_reach(place, size) ? regions_take_wished(place, size) : map_far(place, size)))
        return place;
    void *start = is_fixed ? NULL : regions_take(size);
    return start ? start : refuse(flags & MUST_BE_FREE ? EEXIST : ENOMEM);
}

void *mdriver_simulated_mremap(char *start, size_t old_size, size_t size, int flags)
{
    old_size = whole_pages(old_size);
    size = whole_pages(size);
    if ((uintptr_t)start % mem_pagesize() != 0 || size == 0 || !regions_hold(start, old_size))
        return refuse(EINVAL);
    if (size < old_size)
        regions_release(start + size, old_size - size);
    if (size <= old_size || regions_take_at(start + old_size, size - old_size))
        return start;
    void *moved = flags & MAY_MOVE ? regions_move(start, old_size, size) : NULL;
    return moved ? moved : refuse(ENOMEM);
}

/* It comes before each record. Pools have theirs apart, since a pool starts with a page. */
struct loan {
    _Alignas(max_align_t) struct loan *next;
    struct loan *previous;
    void *pool; /* or NULL */
    size_t size;
};
static struct loan records = {&records, &records, NULL, 0};
static struct loan pools = {&pools, &pools, NULL, 0};

void *mdriver_simulated_malloc(size_t size)
{
    bool is_pool = size >= LEAST_POOL && !mem_is_borrowed();
    void *pool = is_pool ? regions_take(whole_pages(size)) : NULL;
    if (is_pool ? !pool : size > mem_limit() + LEAST_POOL * mem_pagesize())
        return NULL;
    struct loan *loan = new_array(1, sizeof *loan + (is_pool ? 0 : size));
    struct loan *list = is_pool ? &pools : &records;
    *loan = (struct loan){list->next, list, pool, size};
    list->next = list->next->previous = loan;
    regions_charge_outside(is_pool ? 0 : (ptrdiff_t)size);
    return is_pool ? pool : loan + 1;
}

static struct loan *loan_of(void *block)
{
    for (struct loan *loan = pools.next; loan != &pools; loan = loan->next)
        if (loan->pool == block)
            return loan;
    return (struct loan *)block - 1;
}

static void end_loan(struct loan *loan)
{
    loan->previous->next = loan->next;
    loan->next->previous = loan->previous;
    free(loan);
}

void mdriver_simulated_free(void *block)
{
    if (!block)
        return;
    struct loan *loan = loan_of(block);
    if (loan->pool)
        regions_release(loan->pool, whole_pages(loan->size));
    else
        regions_charge_outside(-(ptrdiff_t)loan->size);
    end_loan(loan);
}

void *mdriver_simulated_calloc(size_t count, size_t size)
{
    return size == 0 || count <= SIZE_MAX / size ? mdriver_simulated_malloc(count * size) : NULL;
}

void *mdriver_simulated_realloc(void *block, size_t size)
{
    void *moved = mdriver_simulated_malloc(size);
    if (moved && block) {
        memcpy(moved, block, (size_t)smaller(size, loan_of(block)->size));
        mdriver_simulated_free(block);
    }
    return moved;
}

void *mdriver_simulated_aligned_alloc(size_t alignment, size_t size)
{
    bool needs_page = alignment > _Alignof(max_align_t);
    if (alignment > mem_pagesize())
        return NULL;
    return mdriver_simulated_malloc(needs_page ? (size_t)larger(size, LEAST_POOL) : size);
}

int mdriver_simulated_posix_memalign(void **block, size_t alignment, size_t size)
{
    *block = mdriver_simulated_aligned_alloc(alignment, size);
    return *block ? 0 : ENOMEM;
}

char *mdriver_simulated_strdup(const char *text)
{
    char *copy = mdriver_simulated_malloc(strlen(text) + 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

void system_calls_reset(void)
{
    for (struct loan *list = &records; list; list = list == &records ? &pools : NULL)
        for (struct loan *loan = list->next, *next = NULL; loan != list; loan = next) {
            next = loan->next;
            end_loan(loan);
        }
    while (far.count > 0)
        unmap_far(far.list);
    regions_reset();
}
