/* The tuned allocator knows its blocks' sizes and can align them, so it needs no wrapping. */
#ifndef PRELOAD_BACKEND_TUNED_H
#define PRELOAD_BACKEND_TUNED_H

#include "system_heap.h"
#include "variants/tuned/tuned.c"

_Static_assert(ALIGNMENT == 16, "programs expect 16-byte alignment");

enum {
    /* Twice the heap's largest block, so that taking and freeing one does not cost fresh pages. */
    LARGE_STRETCH = 16 << 20,
    RELEASE_INTERVAL = 2 * LARGE_STRETCH, /* bytes freed */
};

static size_t large_bytes_freed; /* in blocks that have no cache list, since the last release */

static bool backend_init(void)
{
    return mm_init() == 0;
}

/* The fast paths. The first gives NULL, and the second false, where the long way is needed. */
static inline void *backend_try_malloc(size_t size)
{
    if (size - 1 >= heap.request_limit)
        return NULL;
    size_t list = *route_for(size);
    return heap.lists[list] ? pop(list) : NULL;
}

static inline bool caches_are_overfull(void)
{
    return heap.cached > RELEASE_INTERVAL / HALF_GRANULE;
}

static inline bool backend_try_free(void *payload)
{
    size_t list = list_for_block(payload);
    if (list == heap.last_list || caches_are_overfull())
        return false;
    push(list, payload);
    return true;
}

static void backend_release_space(void)
{
    large_bytes_freed = 0;
    if (heap.end < LARGE_STRETCH)
        return;
    merge_pending();
    flush_caches();
    for (uint32_t bin = bin_for(LARGE_STRETCH); bin <= heap.last_bin; bin++)
        for (ref_t hole = *next_of(bin_head(bin)); hole; hole = *next_of(hole))
            if (size_of(hole) >= LARGE_STRETCH)
                system_heap_release(at(hole + sizeof(struct links)), size_of(hole) - MIN_BLOCK);
    if (top_size() >= LARGE_STRETCH)
        system_heap_release(at(heap.top), top_size());
}

static void *backend_allocate(size_t size, size_t alignment)
{
    if (alignment == ALIGNMENT)
        return mm_malloc(size);
    uint32_t bytes = block_size_for(size);
    merge_pending();
    ref_t space = find_aligned_space(bytes, (uint32_t)alignment);
    if (!space && flush_if_due(bytes))
        space = find_aligned_space(bytes, (uint32_t)alignment);
    ref_t block = occupy_aligned(space, bytes, (uint32_t)alignment);
    return block ? at(block) : NULL;
}

static void backend_free(void *payload)
{
    if (list_for_block(payload) == heap.last_list)
        large_bytes_freed += size_of(ref_of(payload));
    mm_free(payload);
    if (large_bytes_freed > RELEASE_INTERVAL || caches_are_overfull())
        backend_release_space();
}

static void *backend_resize(void *payload, size_t size)
{
    return mm_realloc(payload, size);
}

static size_t backend_usable_size(void *payload)
{
    return usable_size(ref_of(payload));
}

#endif
