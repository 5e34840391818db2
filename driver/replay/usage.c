#include "usage.h"

#include <math.h>

#include "driver/heap/memlib_control.h"
#include "driver/heap/regions.h"
#include "driver/support/support.h"
#include "memlib.h"

cleaner *usage_cleaner(enum memory_model model)
{
    return model == MEMORY_REGIONS ? regions_reset : model == MEMORY_SEGMENT ? mem_wipe : NULL;
}

bool usage_covers(enum memory_model model, const void *start, size_t size)
{
    if (model == MEMORY_REGIONS)
        return regions_hold(start, size);
    size_t offset = (uintptr_t)start - (uintptr_t)mem_heap_lo();
    return offset < mem_heapsize() && size <= mem_heapsize() - offset;
}

static size_t held(const struct usage *usage, enum memory_model model)
{
    return model == MEMORY_REGIONS ? regions_size() : usage->extent;
}

void usage_update(struct usage *usage, enum memory_model model, size_t payload_end)
{
    usage->extent =
        (size_t)larger(usage->extent, model == MEMORY_SEGMENT ? payload_end : mem_heapsize());
    usage->charged = (size_t)larger(usage->charged, held(usage, model));
}

void usage_weigh_request(struct usage *usage, enum memory_model model, uint64_t live_bytes)
{
    usage->log_ratios += log(((double)live_bytes + 1) / ((double)held(usage, model) + 1));
}
