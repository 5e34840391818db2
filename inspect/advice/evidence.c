#include "evidence.h"

#include "changes.h"
#include "driver/replay/occupancy.h"
#include "launch/heap/gaps.h"
#include "launch/report/placed_heap.h"

static void note_resize(double *sums, const struct placed_heap *heap, size_t room,
                        const struct design *design)
{
    uint64_t size = heap->request->size;
    uint64_t old_size = heap->before.end - heap->before.start;
    sums[SEEN_RESIZES]++;
    if (heap->after.start == heap->before.start)
        return;
    sums[SEEN_MOVES]++;
    sums[SEEN_MOVED_BYTES] += (double)smaller(size, old_size);
    sums[SEEN_NEEDLESS_MOVES] += size <= old_size || room >= block_length(design, size);
}

static void follow_requests(double *sums, const struct sample *sample, struct occupancy *occupancy,
                            const struct design *design)
{
    struct placed_heap heap = placed_heap_open(sample->trace, sample->placements);
    for (size_t highest = 0; placed_heap_advance(&heap);) {
        uint64_t size = heap.request->size;
        struct span old = heap.before;
        if (heap.request->kind == REQUEST_TOUCH)
            continue;
        if (heap.heap_size > heap.heap_before) {
            size_t last_end = occupancy_gap_at(occupancy, heap.heap_before + 7).start;
            sums[SEEN_GROWTHS]++;
            sums[SEEN_EARLY_GROWTHS] += last_end + room_for(design, 1) < heap.heap_before;
        }
        if (old.end > 0)
            occupancy_remove(occupancy, old);
        if (size == 0)
            continue;
        if (old.end > 0)
            note_resize(sums, &heap, occupancy_gap_at(occupancy, old.start).end - old.start,
                        design);
        occupancy_add(occupancy, heap.after);
        sums[SEEN_ALLOCATIONS]++;
        sums[SEEN_TINY] += size <= LEAST_BLOCK / 2;
        sums[SEEN_SMALL] += size <= SLOT_LIMIT;
        sums[SEEN_REUSES] += heap.after.start < highest;
        highest = (size_t)larger(highest, heap.after.end);
    }
    placed_heap_close(&heap);
}

struct evidence gather_evidence(const struct sample *sample, unsigned alignment,
                                const struct design *design)
{
    struct breakdown breakdown =
        breakdown_at_peak(sample->trace, sample->placements, alignment, design);
    struct evidence evidence = {{
        [SEEN_MISSED_HOLES] = (double)breakdown.miss_count,
        [SEEN_HEAP] = (double)breakdown.heap_size,
        [SEEN_TAGS] = (double)(breakdown.padding + breakdown.small_gaps),
        [SEEN_UNUSED] = (double)(breakdown.holes + breakdown.unused_end),
        [SEEN_REQUESTS] = sample->result->ops,
        [SEEN_SECONDS] = sample->result->seconds,
    }};
    struct occupancy occupancy;
    occupancy_init(&occupancy, breakdown.heap_size + 7, alignment);
    follow_requests(evidence.sums, sample, &occupancy, design);
    occupancy_free(&occupancy);
    return evidence;
}

void add_evidence(struct evidence *sum, const struct evidence *more)
{
    for (size_t i = 0; i < SEEN_KINDS; i++)
        sum->sums[i] += more->sums[i];
}

double seen_share(const struct evidence *evidence, enum sighting part, enum sighting whole)
{
    return evidence->sums[whole] > 0 ? evidence->sums[part] / evidence->sums[whole] : 0;
}
