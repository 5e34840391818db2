/*
 * The tuned allocator: exact-size caches in front of a best-fit heap. docs/tuned.md explains it.
 *
 *     overhead        a 4-byte tag, or none where the tag would cost a granule more
 *     smallest block  one granule (8 or 16 bytes) as a slot, 16 bytes with a tag
 *     malloc, free    amortized constant; one list operation when the size is cached
 *     heap limit      4 GiB less 64 KiB
 *
 * Each file builds on those before it:
 *
 *     state.h   parameters and state        runs.h      slots without tags
 *     tags.h    the layout of a block       dissolve.h  breaking up sparse runs
 *     bins.h    free blocks by size         cache.h     freed blocks by exact size
 *     space.h   cut, merge, grow            supply.h    what to try before growing
 *     tables.h  making and moving them      refill.h    filling the caches
 *     map.h     which pages are runs        resize.h    realloc without a new block
 *
 * check.h has the invariants.
 */
#include "check.h"
#include "refill.h"
#include "resize.h"

int mm_init(void)
{
    char *start = extend_heap(FIRST_BLOCK);
    size_t padding = -(uintptr_t)start % GRANULE; /* another driver's heap may be less aligned */
    if (!start || (padding > 0 && !extend_heap(padding)))
        return -1;
    heap.base = start + padding;
    heap.top = heap.end = FIRST_BLOCK;
    heap.cached = heap.blocks = 0;
    start_without_tables();
    return 0;
}

static inline void *take_payload(uint32_t size)
{
    ref_t block = take(size);
    return block ? at(block) : NULL;
}

__attribute__((noinline, flatten)) static void *malloc_from_heap(uint32_t size)
{
    merge_pending();
    count_uncached_block();
    return take_payload(size);
}

/* Which of several large blocks is taken matters too much to leave it to the order of the frees. */
static inline bool has_rivals(ref_t cached, uint32_t size)
{
    return is_large(size) && *next_of(cached) && has_tables();
}

/* Such a size may still have a list, or be that of the block that was freed last. */
static inline void *malloc_unrouted(size_t request)
{
    if (request == 0 || request > REQUEST_LIMIT)
        return NULL;
    size_t exact = tagged_list_for(request);
    size_t list = min_size(exact, heap.last_list);
    ref_t block = heap.lists[list];
    uint32_t size = block_size_for(request);
    if (block && list_by_tag(at(block)) == exact && !has_rivals(block, size))
        return pop(list);
    return malloc_from_heap(size);
}

__attribute__((noinline, flatten)) static void *malloc_after_refill(size_t request, size_t list)
{
    merge_pending();
    if (is_rare(list)) {
        note_demand((uint32_t)list, 1);
        return take_payload((uint32_t)list * HALF_GRANULE);
    }
    return refill(request, (uint32_t)list) ? pop(list) : NULL;
}

/* The two fast paths each start a cache line, and stay in one piece. */
__attribute__((noinline, aligned(64))) void *mm_malloc(size_t request)
{
    if (__builtin_expect(request - 1 >= heap.request_limit, false))
        return malloc_unrouted(request);
    size_t list = *route_for(request);
    return __builtin_expect(heap.lists[list] != 0, true) ? pop(list)
                                                         : malloc_after_refill(request, list);
}

__attribute__((noinline, aligned(64))) void mm_free(void *payload)
{
    if (payload)
        push(list_for_block(payload), payload);
}

static inline size_t usable_size(ref_t block)
{
    return slot_list(block) ? slot_granules(block) * GRANULE : size_of(block) - TAG_BYTES;
}

__attribute__((noinline)) static void *move(ref_t block, size_t request)
{
    size_t old_bytes = usable_size(block);
    void *moved = NULL;
    if (old_bytes > CACHE_LIMIT)
        moved = mm_malloc(with_headroom(block, block_size_for(request)) - TAG_BYTES);
    if (moved)
        take_small_rest(ref_of(moved));
    else
        moved = mm_malloc(request);
    if (moved) {
        memcpy(moved, at(block), old_bytes);
        mm_free(at(block));
    }
    return moved;
}

__attribute__((noinline)) static void *grow(ref_t block, size_t request)
{
    ref_t grown = grow_nearby(block, block_size_for(request));
    return grown ? at(grown) : move(block, request);
}

void *mm_realloc(void *payload, size_t request)
{
    if (!payload)
        return mm_malloc(request);
    if (request == 0) {
        mm_free(payload);
        return NULL;
    }
    if (request > REQUEST_LIMIT)
        return NULL;

    ref_t block = ref_of(payload);
    if (slot_list(block))
        return request <= usable_size(block) ? payload : move(block, request);
    uint32_t size = block_size_for(request);
    if (size > size_of(block))
        return grow_at_top(block, size) ? payload : grow(block, request);
    if (is_oversized(block, size))
        trim(block, size);
    return payload;
}
