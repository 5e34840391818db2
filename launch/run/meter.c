#include "meter.h"

#include <stdbool.h>

/* The caches are direct-mapped, and of the sizes that most processors have. */
enum {
    CACHE_LINE = 64,
    NEAR_LINES = (32 << 10) / CACHE_LINE,
    FAR_LINES = (512 << 10) / CACHE_LINE
};

/* In units. A basic block and an access cost one each. */
enum {
    BYTES_A_UNIT = 8,
    FORESEEN_MISS = 10, /* a processor fetches ahead along a regular walk */
    NEAR_MISS = 24,
    FAR_MISS = 128,
};

enum { SAME_RECORD = 16 }; /* a load within so many bytes of the last is no step of a walk */

/* It knows only offsets in the heap, so that where the system puts things changes nothing. */
static struct meter {
    uintptr_t heap;
    size_t heap_size;
    uint64_t units, bytes;
    size_t near[NEAR_LINES], far[FAR_LINES]; /* the number of each line, from 1 */
    size_t last_line, last_step;
    size_t strides[2]; /* of the last two steps, since blocks of two sizes often alternate */
} meter;

void meter_start(const void *heap, size_t heap_size)
{
    meter = (struct meter){(uintptr_t)heap, heap_size, .units = 0};
}

void meter_block(void)
{
    meter.units++;
}

static bool is_foreseen(size_t offset, size_t line)
{
    bool is_next = line - meter.last_line <= 1;
    size_t stride = offset - meter.last_step;
    meter.last_line = line;
    if (stride + SAME_RECORD <= 2 * SAME_RECORD)
        return is_next;
    bool is_regular = stride == meter.strides[0] || stride == meter.strides[1];
    meter.strides[1] = meter.strides[0];
    meter.strides[0] = stride;
    meter.last_step = offset;
    return is_next || is_regular;
}

/* A timed replay starts with warm caches, so only a line that takes another's place is a miss. */
void meter_access(const void *address, bool is_load)
{
    size_t offset = (uintptr_t)address - meter.heap;
    meter.units++;
    if (offset >= meter.heap_size)
        return;
    size_t line = offset / CACHE_LINE + 1;
    size_t *near = &meter.near[line % NEAR_LINES];
    size_t *far = &meter.far[line % FAR_LINES];
    bool was_foreseen = is_load && is_foreseen(offset, line);
    if (*near == line)
        return;
    if (is_load && *near)
        meter.units += was_foreseen ? FORESEEN_MISS : *far && *far != line ? FAR_MISS : NEAR_MISS;
    *near = *far = line;
}

void meter_bytes(size_t copied)
{
    meter.bytes += copied;
}

uint64_t meter_units(void)
{
    return meter.units + meter.bytes / BYTES_A_UNIT;
}
