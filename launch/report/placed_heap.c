#include "placed_heap.h"

#include <stdlib.h>

#include "driver/support/support.h"

struct placed_heap placed_heap_open(const struct trace *trace, const struct placement *placements)
{
    return (struct placed_heap){trace, placements,
                                .payloads = new_array(trace->block_count, sizeof(struct span))};
}

void placed_heap_close(struct placed_heap *heap)
{
    free(heap->payloads);
}

bool placed_heap_advance(struct placed_heap *heap)
{
    if (heap->done == heap->trace->request_count)
        return false;
    struct placement place = heap->placements[heap->done];
    const struct request *request = heap->request = &heap->trace->requests[heap->done];
    heap->heap_before = heap->done++ > 0 ? heap->heap_size : place.heap_size;
    heap->heap_size = place.heap_size;
    heap->before = heap->after = heap->payloads[request->block];
    if (request->kind == REQUEST_TOUCH)
        return true;
    heap->after = (struct span){place.offset, place.offset + (size_t)request->size};
    heap->payloads[request->block] = heap->after;
    heap->live += request->size - (heap->before.end - heap->before.start);
    return true;
}

void add_shares(double *bands, size_t band_count, size_t heap_size, struct span span, double sign)
{
    double scale = (double)band_count / (double)heap_size;
    double start = (double)span.start * scale;
    double end = (double)span.end * scale;
    for (size_t band = (size_t)start; band < band_count && (double)band < end; band++) {
        double low = start > (double)band ? start : (double)band;
        double high = end < (double)band + 1 ? end : (double)band + 1;
        bands[band] += sign * (high - low);
    }
}
