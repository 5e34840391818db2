#include "evidence.h"

#include <stdlib.h>

#include "changes.h"
#include "driver/replay/occupancy.h"
#include "driver/support/support.h"

static void follow_requests(struct evidence *evidence, const struct sample *sample,
                            struct occupancy *occupancy)
{
    const struct trace *trace = sample->trace;
    struct span *payloads = new_array(trace->block_count, sizeof *payloads);
    size_t highest = 0;
    for (uint32_t i = 0; i < trace->request_count; i++) {
        const struct request *request = &trace->requests[i];
        struct placement now = sample->placements[i];
        size_t heap_size = sample->placements[i - (i > 0)].heap_size;
        struct span *payload = &payloads[request->block];
        if (request->kind == REQUEST_TOUCH)
            continue;
        if (now.heap_size > heap_size) {
            evidence->growths++;
            evidence->early_growths +=
                occupancy_gap_at(occupancy, heap_size + 7).start + SMALL_GAP < heap_size;
        }
        if (payload->end > 0)
            occupancy_remove(occupancy, *payload);
        if (payload->end > 0 && request->size > 0) {
            size_t room = occupancy_gap_at(occupancy, payload->start).end - payload->start;
            evidence->resizes++;
            evidence->moves += now.offset != payload->start;
            evidence->needless_moves +=
                now.offset != payload->start && (request->size <= payload->end - payload->start ||
                                                 room >= request->size + SMALL_GAP);
        }
        *payload = (struct span){0, 0};
        if (request->size == 0)
            continue;
        *payload = (struct span){now.offset, now.offset + (size_t)request->size};
        occupancy_add(occupancy, *payload);
        evidence->allocations++;
        evidence->tiny += request->size <= LEAST_BLOCK / 2;
        evidence->small += request->size <= SLOT_LIMIT;
        evidence->reuses += payload->start < highest;
        highest = (size_t)larger(highest, payload->end);
    }
    free(payloads);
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
