#include "usage.h"

#include <math.h>

#include "driver/heap/regions.h"
#include "driver/support/support.h"
#include "memlib.h"

bool usage_covers(enum memory_model model, const void *start, size_t size)
{
    if (comes_in_pieces(model))
        return regions_hold(start, size);
    size_t offset = (uintptr_t)start - (uintptr_t)mem_heap_lo();
    return offset < mem_heapsize() && size <= mem_heapsize() - offset;
}

/* Some allocators fill their pool from its end. */
static size_t held(const struct usage *usage, enum memory_model model)
{
    if (model == MEMORY_POOL)
        return (size_t)smaller(usage->extent, usage->depth) + regions_holdings().outside;
    return model == MEMORY_REGIONS ? regions_holdings().size : usage->extent;
}

void usage_update(struct usage *usage, const struct subject *subject, struct span payload)
{
    enum memory_model model = subject->traits.memory;
    if (payload.end > 0) {
        usage->depth = (size_t)larger(usage->depth, mem_heapsize() - payload.start);
        usage->address_bits |= (uintptr_t)mem_heap_lo() + payload.start;
    }
    usage->extent =
        (size_t)larger(usage->extent, is_charged_by_reach(model) ? payload.end : mem_heapsize());
    usage->charged = (size_t)larger(usage->charged, held(usage, model));
    /* The courses look only between requests. */
    if (subject->interface->is_plain && model == MEMORY_REGIONS)
        usage->charged = regions_holdings().peak;
}

void usage_weigh_request(struct usage *usage, enum memory_model model, uint64_t live_bytes)
{
    usage->log_ratios += log(((double)live_bytes + 1) / ((double)held(usage, model) + 1));
}
