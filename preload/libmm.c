/* glibc's allocation functions on top of one of the lab's allocators, for LD_PRELOAD. */
#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "lock.h"
#include "mapped.h"
#include "memlib.h"
#include "system_heap.h"
#include "threads.h"

#ifdef BACKEND_TUNED
#include "backend_tuned.h"
#else
#include "backend_any.h"
#endif

enum {
    MIN_ALIGNMENT = 16,
    MAX_HEAP_ALIGNMENT = 4096, /* of the heap's own start */
    FIRST_MAP_THRESHOLD = 128 << 10,
    LAST_MAP_THRESHOLD = 8 << 20,
    WORTH_A_RELEASE = 1 << 20,
};

/*
 * Blocks from this size up are mapped. Fresh pages are slow, so when a program frees such a block,
 * and so is likely to ask again, the threshold rises above it.
 */
static atomic_size_t map_threshold = FIRST_MAP_THRESHOLD;

static bool belongs_in_heap(size_t size, size_t alignment)
{
    return size < atomic_load_explicit(&map_threshold, memory_order_relaxed) &&
           alignment <= MAX_HEAP_ALIGNMENT;
}

static void *allocate_in_heap(size_t size, size_t alignment)
{
    static enum { UNTRIED, READY, BROKEN } state;
    if (!lock_heap())
        return NULL;
    if (state == UNTRIED) {
        mem_init();
        state = backend_init() ? READY : BROKEN;
    }
    void *payload = state == READY ? backend_allocate(size, alignment) : NULL;
    unlock_heap();
    return payload;
}

/* The heap's free space cannot serve such a block, so it should not be held beside it. */
static void *map_block(size_t size, size_t alignment)
{
    if (size >= WORTH_A_RELEASE && lock_heap()) {
        backend_release_space();
        unlock_heap();
    }
    return mapped_allocate(size, alignment);
}

static void *fail(int error)
{
    errno = error;
    return NULL;
}

/* If the place where a block belongs is full, the other may still have room. */
__attribute__((noinline)) static void *allocate(size_t size, size_t alignment)
{
    size += size == 0;
    bool small = belongs_in_heap(size, alignment);
    void *payload = small ? allocate_in_heap(size, alignment) : NULL;
    if (!payload)
        payload = map_block(size, alignment);
    if (!payload && !small && size < LAST_MAP_THRESHOLD && alignment <= MAX_HEAP_ALIGNMENT)
        payload = allocate_in_heap(size, alignment);
    return payload ? payload : fail(ENOMEM);
}

static void free_mapped(void *payload)
{
    size_t size = mapped_usable_size(payload);
    if (size < LAST_MAP_THRESHOLD && !belongs_in_heap(size, MIN_ALIGNMENT))
        atomic_store_explicit(&map_threshold, size + 1, memory_order_relaxed);
    mapped_free(payload);
}

/* A heap block that the allocator itself frees through libc, in the middle of a call, is lost. */
__attribute__((noinline)) static void deallocate(void *payload)
{
    if (!payload)
        return;
    bool locked = lock_heap();
    bool in_heap = system_heap_holds(payload);
    if (locked && in_heap)
        backend_free(payload);
    if (locked)
        unlock_heap();
    if (!in_heap)
        free_mapped(payload);
}

void *malloc(size_t size)
{
    void *payload = is_single_threaded() ? backend_try_malloc(size) : NULL;
    return payload ? payload : allocate(size, MIN_ALIGNMENT);
}

void free(void *payload)
{
    if (!is_single_threaded() || !system_heap_holds(payload) || !backend_try_free(payload))
        deallocate(payload);
}

void *calloc(size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return fail(ENOMEM);
    void *payload = belongs_in_heap(bytes, MIN_ALIGNMENT) ? NULL : map_block(bytes, MIN_ALIGNMENT);
    if (payload)
        return payload;
    payload = malloc(bytes);
    return payload ? system_heap_clear(payload, bytes) : NULL;
}

static size_t usable_bytes(void *payload)
{
    return system_heap_holds(payload) ? backend_usable_size(payload) : mapped_usable_size(payload);
}

size_t malloc_usable_size(void *payload)
{
    if (!payload)
        return 0;
    bool locked = lock_heap();
    size_t size = usable_bytes(payload);
    if (locked)
        unlock_heap();
    return size;
}

/* Resizes a block within the heap or within its mapping. NULL if it has to change places. */
static void *resize(void *payload, size_t size)
{
    bool locked = lock_heap();
    bool in_heap = system_heap_holds(payload);
    bool small = belongs_in_heap(size, MIN_ALIGNMENT);
    void *resized = locked && in_heap && small ? backend_resize(payload, size) : NULL;
    if (locked)
        unlock_heap();
    return in_heap || size < mem_pagesize() ? resized : mapped_resize(payload, size);
}

void *realloc(void *payload, size_t size)
{
    if (!payload)
        return malloc(size);
    if (size == 0) {
        free(payload);
        return NULL;
    }
    void *resized = resize(payload, size);
    if (resized)
        return resized;

    size_t old_size = malloc_usable_size(payload);
    resized = malloc(size);
    if (!resized)
        return size <= old_size ? payload : NULL;
    memcpy(resized, payload, size < old_size ? size : old_size);
    free(payload);
    return resized;
}

void *reallocarray(void *payload, size_t count, size_t size)
{
    size_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) ? fail(ENOMEM) : realloc(payload, bytes);
}

static bool is_power_of_two(size_t number)
{
    return number != 0 && (number & (number - 1)) == 0;
}

/* Like glibc's, this rounds an odd alignment up. */
void *memalign(size_t alignment, size_t size)
{
    if (alignment > SIZE_MAX / 2 + 1)
        return fail(EINVAL);
    size_t rounded = MIN_ALIGNMENT;
    while (rounded < alignment)
        rounded *= 2;
    return allocate(size, rounded);
}

void *aligned_alloc(size_t alignment, size_t size)
{
#if !defined(__GLIBC__) || __GLIBC_MINOR__ >= 38 /* before, it was memalign by another name */
    if (!is_power_of_two(alignment))
        return fail(EINVAL);
#endif
    return memalign(alignment, size);
}

int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (!is_power_of_two(alignment) || alignment < sizeof(void *))
        return EINVAL;
    void *payload = memalign(alignment, size);
    if (!payload)
        return ENOMEM;
    *result = payload;
    return 0;
}

void *valloc(size_t size)
{
    return memalign(mem_pagesize(), size);
}

void *pvalloc(size_t size)
{
    size_t page = mem_pagesize();
    return size > SIZE_MAX - page ? fail(ENOMEM) : memalign(page, (size + page - 1) / page * page);
}
