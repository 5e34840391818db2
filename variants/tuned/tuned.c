/*
 * The tuned allocator: exact-size caches in front of a best-fit heap. docs/tuned.md explains it.
 *
 *     overhead        a 4-byte tag, or none where the tag would cost a granule more
 *     smallest block  one granule (8 or 16 bytes) as a slot, 16 bytes with a tag
 *     malloc, free    amortized constant; a list operation when the size is cached
 *     heap limit      4 GiB less 64 KiB
 *
 *     state.h   parameters and tables      map.h     which pages belong to runs
 *     tags.h    the layout of a block      runs.h    slots without tags
 *     bins.h    free blocks by size        cache.h   freed blocks by exact size
 *     space.h   cut, merge, grow           resize.h  realloc without moving
 */
#include "check.h"
#include "resize.h"

static inline void empty_bins(uint32_t count)
{
    heap.filled_bins = 0;
    struct ring *heads = ring_at(heap.bins);
    ref_t head = heap.bins;
    for (uint32_t bin = 0; bin < count; bin++, head += sizeof *heads)
        heads[bin] = (struct ring){head, head};
}

int mm_init(void)
{
    size_t padding = -((uintptr_t)mem_heap_hi() + 1) % GRANULE;
    char *start = extend_heap(padding + FIRST_BLOCK);
    if (!start)
        return -1;
    memset(&heap, 0, sizeof heap);
    heap.base = start + padding;
    heap.lists = at(offsetof(struct small_tables, list));
    heap.lists[0] = 0;
    heap.bins = offsetof(struct small_tables, bin);
    heap.map = EMPTY_MAP;
    heap.top = heap.end = FIRST_BLOCK;
    empty_bins(1);
    return 0;
}

/* Replaces the small tables. If there is no room for that, they stay. */
__attribute__((noinline)) static void create_tables(void)
{
    ref_t block = take(block_size_for(sizeof(struct tables)));
    if (!block)
        return;
    ref_t old_head = bin_head(0);
    heap.lists = at(block);
    heap.bins = ref_of(tables()->bins);
    heap.last_bin = BIN_COUNT - 1;
    heap.last_list = LAST_LIST;
    heap.request_limit = CACHE_LIMIT - TAG_BYTES;
    memset(tables(), 0, offsetof(struct tables, routes));
    for (uint32_t route = 0; route < ROUTE_COUNT; route++)
        tables()->routes[route] = (uint8_t)(block_size_for((route + 1) * ROUTE_STEP) / HALF_GRANULE);
    empty_bins(BIN_COUNT);
    for (ref_t hole = ring_at(old_head)->next; hole != old_head;) {
        ref_t next = ring_at(hole)->next;
        bin_add(hole, size_of(hole));
        hole = next;
    }
}

__attribute__((noinline, flatten)) static void *malloc_block(uint32_t size)
{
    merge_pending();
    if (!has_tables() && ++heap.block_count > TABLE_THRESHOLD)
        create_tables();
    ref_t space = make_space(size);
    return space ? at(occupy(space, size)) : NULL;
}

static inline void *malloc_uncached(size_t request)
{
    if (request - 1 >= REQUEST_LIMIT)
        return NULL;
    uint32_t size = block_size_for(request);
    ref_t pending = heap.lists[heap.last_list];
    return pending && size_of(pending) == size ? pop(heap.last_list) : malloc_block(size);
}

__attribute__((noinline, flatten)) static void *malloc_refilled(size_t request, uint32_t list)
{
    merge_pending();
    uint32_t count = refill(list);
    if (list % 2 == 0)
        consider_slots(request, count);
    return count ? pop(list) : NULL;
}

__attribute__((noinline, aligned(64))) void *mm_malloc(size_t request)
{
    if (__builtin_expect(request - 1 >= heap.request_limit, 0))
        return malloc_uncached(request);
    uint32_t list = tables()->routes[(request - 1) / ROUTE_STEP];
    return __builtin_expect(heap.lists[list] != 0, 1) ? pop(list) : malloc_refilled(request, list);
}

__attribute__((noinline, aligned(64))) void mm_free(void *payload)
{
    if (payload)
        push(list_for_block(ref_of(payload)), ref_of(payload));
}

static inline size_t usable_size(ref_t block)
{
    return slot_granules(block) ? slot_granules(block) * GRANULE : size_of(block) - TAG_BYTES;
}

__attribute__((noinline)) static void *move(void *payload, size_t request)
{
    size_t old_bytes = usable_size(ref_of(payload));
    size_t roomy = old_bytes > CACHE_LIMIT ? with_headroom(size_of(ref_of(payload)), 0) - TAG_BYTES : 0;
    void *moved = roomy > request ? mm_malloc(roomy) : NULL;
    if (!moved)
        moved = mm_malloc(request);
    if (moved) {
        memcpy(moved, payload, old_bytes);
        mm_free(payload);
    }
    return moved;
}

__attribute__((noinline)) static void *grow(void *payload, size_t request)
{
    ref_t block = grow_in_place(ref_of(payload), block_size_for(request));
    return block ? at(block) : move(payload, request);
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
    if (slot_granules(block))
        return request <= usable_size(block) ? payload : move(payload, request);
    uint32_t size = block_size_for(request);
    if (size > size_of(block)) {
        return grow_at_top_quickly(block, size) ? payload : grow(payload, request);
    }
    if (is_oversized(block, size))
        trim(block, size);
    return payload;
}
