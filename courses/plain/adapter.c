/* The system's and libc's memory functions on the simulated heap, and the calls into the file. */
#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/build/pairs.h"
#include "launch/heap/regions.h"
#include "launch/subject/statics.h"
#include "launch/subject/subject.h"
#include "memlib.h"

#ifdef __APPLE__
typedef int break_step;
#else
typedef intptr_t break_step;
#endif

enum {
    LEAST_POOL = 512,   /* less from libc is a record, such as a list's node, and holds no blocks */
    MAY_MOVE = 1,       /* Linux's flag for mremap */
    MOST_ARGUMENTS = 4, /* that pairs.c accepts */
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

/* The protection is left out, and so is any file: allocators map /dev/zero at most. */
void *mdriver_simulated_mmap(void *place, size_t size, int protection, int flags)
{
    (void)protection;
    size = whole_pages(size);
    if (size == 0)
        return refuse(EINVAL);
    if (flags & MAP_FIXED)
        return regions_hold(place, size) && mem_replace_pages(place, size, true) ? place
                                                                                 : refuse(ENOMEM);
    void *start = regions_take(size);
    return start ? start : refuse(ENOMEM);
}

void *mdriver_simulated_mmap64(void *place, size_t size, int protection, int flags)
{
    return mdriver_simulated_mmap(place, size, protection, flags);
}

/* As with the real one, some of the pages may be unmapped already. */
int mdriver_simulated_munmap(char *start, size_t size)
{
    size_t page = mem_pagesize();
    size = whole_pages(size);
    if ((uintptr_t)start % page != 0 || size == 0)
        return (int)(intptr_t)refuse(EINVAL);
    if (regions_hold(start, size))
        regions_release(start, size);
    else
        for (size_t done = 0; done < smaller(size, mem_heapsize()); done += page)
            if (regions_hold(start + done, page))
                regions_release(start + done, page);
    return 0;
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

/* A check for leaks at the end would speak of the driver's blocks. */
int mdriver_simulated_atexit(void (*function)(void))
{
    (void)function;
    return 0;
}

/* Every parameter is a word on the machines that we know, so one type serves for all functions. */
typedef void *any_function(uintptr_t, uintptr_t, uintptr_t, uintptr_t);

static struct call {
    any_function *function;
    const char *arguments; /* see pairs.h */
} calls[ENTRIES];
static void (**constructors)(void); /* the last is NULL */

/* The arguments after the given ones stand for the caller's file and line. */
static void *mdriver_call_with_place(enum entry entry, size_t given, uintptr_t first,
                                     uintptr_t second)
{
    uintptr_t words[MOST_ARGUMENTS] = {first, second};
    for (size_t i = given; calls[entry].arguments[i]; i++)
        words[i] = calls[entry].arguments[i] == PASS_TEXT ? (uintptr_t) "the trace" : 0;
    return calls[entry].function(words[0], words[1], words[2], words[3]);
}

static void *mdriver_malloc_with_place(size_t size)
{
    return mdriver_call_with_place(ENTRY_MALLOC, 1, size, 0);
}

static void mdriver_free_with_place(void *payload)
{
    mdriver_call_with_place(ENTRY_FREE, 1, (uintptr_t)payload, 0);
}

static void *mdriver_realloc_with_place(void *payload, size_t size)
{
    return mdriver_call_with_place(ENTRY_REALLOC, 2, (uintptr_t)payload, size);
}

static void *mdriver_calloc_with_place(size_t count, size_t size)
{
    return mdriver_call_with_place(ENTRY_CALLOC, 2, count, size);
}

/* Set-up functions disagree on what they return, so a failure only shows in the first malloc. */
static bool mdriver_init_plain(void)
{
    if (mem_is_borrowed())
        regions_append(mem_limit());
    for (void (**constructor)(void) = constructors; *constructor; constructor++)
        (*constructor)();
    const struct call *call = &calls[ENTRY_INIT];
    uintptr_t words[MOST_ARGUMENTS] = {0};
    size_t size = whole_pages(pool_size_for(mem_limit()));
    if (!call->function)
        return true;
    if (strchr(call->arguments, PASS_SIZE))
        words[strchr(call->arguments, PASS_SIZE) - call->arguments] =
            mem_is_borrowed() ? mem_limit() : size;
    if (*call->arguments == PASS_MEMORY || *call->arguments == PASS_TEXT)
        words[0] = (uintptr_t)regions_take(size);
    call->function(words[0], words[1], words[2], words[3]);
    return true;
}

static void start_afresh(void)
{
    for (struct loan *list = &records; list; list = list == &records ? &pools : NULL)
        for (struct loan *loan = list->next, *next = NULL; loan != list; loan = next) {
            next = loan->next;
            end_loan(loan);
        }
    regions_reset();
    statics_restore();
}

static bool takes_place(enum entry entry, size_t given)
{
    return calls[entry].function && strlen(calls[entry].arguments) > given;
}

void course_adapt(struct subject *subject)
{
    const struct words *manifest = &subject->facts.manifest;
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++) {
        char key[16];
        snprintf(key, sizeof key, "arguments%d", (int)entry);
        calls[entry] =
            (struct call){(any_function *)mdriver_functions[entry], words_value(manifest, key)};
    }
    struct words names = manifest_values(manifest, "constructor");
    constructors = new_array(names.count + 1, sizeof *constructors);
    for (size_t i = 0; i < names.count; i++)
        constructors[i] = own_function(names.items[i]);
    words_free(&names);
    statics_save();
    subject->clean = start_afresh;
    subject->init = mdriver_init_plain;
    subject->malloc = takes_place(ENTRY_MALLOC, 1) ? mdriver_malloc_with_place : subject->malloc;
    subject->free = takes_place(ENTRY_FREE, 1) ? mdriver_free_with_place : subject->free;
    subject->realloc =
        takes_place(ENTRY_REALLOC, 2) ? mdriver_realloc_with_place : subject->realloc;
    subject->calloc = takes_place(ENTRY_CALLOC, 2) ? mdriver_calloc_with_place : subject->calloc;
}
