/* The tuned allocator knows its blocks' sizes and can align them, so it needs no wrapping. */
#ifndef PRELOAD_BACKEND_TUNED_H
#define PRELOAD_BACKEND_TUNED_H

#include "variants/tuned/tuned.c"

_Static_assert(ALIGNMENT == 16, "programs expect 16-byte alignment");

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

static inline bool backend_try_free(void *payload)
{
    push(list_for_block(payload), payload);
    return true;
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
    mm_free(payload);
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
