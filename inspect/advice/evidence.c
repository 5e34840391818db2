#include "evidence.h"

#include "changes.h"
#include "driver/replay/occupancy.h"
#include "driver/support/support.h"
#include "launch/heap/gaps.h"
#include "launch/report/placed_heap.h"

static void follow_requests(struct evidence *evidence, const struct sample *sample,
                            struct occupancy *occupancy)
{
    struct placed_heap heap = placed_heap_open(sample->trace, sample->placements);
    for (size_t highest = 0; placed_heap_advance(&heap);) {
        uint64_t size = heap.request->size;
        struct span old = heap.before;
        if (heap.request->kind == REQUEST_TOUCH)
            continue;
        if (heap.heap_size > heap.heap_before) {
            evidence->growths++;
            evidence->early_growths +=
                occupancy_gap_at(occupancy, heap.heap_before + 7).start + SMALL_GAP <
                heap.heap_before;
        }
        if (old.end > 0)
            occupancy_remove(occupancy, old);
        if (size == 0)
            continue;
        if (old.end > 0) {
            size_t room = occupancy_gap_at(occupancy, old.start).end - old.start;
            bool has_moved = heap.after.start != old.start;
            evidence->resizes++;
            evidence->moves += has_moved;
            evidence->needless_moves +=
                has_moved && (size <= old.end - old.start || room >= size + SMALL_GAP);
        }
        occupancy_add(occupancy, heap.after);
        evidence->allocations++;
        evidence->tiny += size <= LEAST_BLOCK / 2;
        evidence->small += size <= SLOT_LIMIT;
        evidence->reuses += heap.after.start < highest;
        highest = (size_t)larger(highest, heap.after.end);
    }
    placed_heap_close(&heap);
}

void add_evidence(struct evidence *evidence, const struct sample *sample, unsigned alignment)
{
    struct breakdown breakdown = breakdown_at_peak(sample->trace, sample->placements, alignment);
    evidence->missed_holes += breakdown.miss_count;
    evidence->heap += breakdown.heap_size;
    evidence->tags += breakdown.padding + breakdown.small_gaps;
    evidence->unused += breakdown.heap_size - sample->result->peak_payload - breakdown.padding -
                        breakdown.small_gaps;
    evidence->ops += sample->result->ops;
    evidence->seconds += sample->result->seconds;

    struct occupancy occupancy;
    occupancy_init(&occupancy, breakdown.heap_size + 7, alignment);
    follow_requests(evidence, sample, &occupancy);
    occupancy_free(&occupancy);
}
