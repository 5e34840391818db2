#include "ledger.h"

#include <stdlib.h>

#include "driver/heap/memlib_control.h"
#include "driver/support/support.h"
#include "memlib.h"

void ledger_init(struct ledger *ledger, uint32_t block_count, unsigned alignment,
                 const struct far_heap *far)
{
    *ledger = (struct ledger){.block_count = block_count, .heap = mem_heap_lo(), .far = far};
    ledger->blocks = new_array(block_count, sizeof *ledger->blocks);
    alignment |=
        (unsigned)(uintptr_t)ledger->heap; /* it may start less aligned than its payloads */
    if (far)
        far->clear();
    else
        occupancy_init(&ledger->occupancy, mem_limit(), alignment);
}

void ledger_free(struct ledger *ledger)
{
    free(ledger->blocks);
    if (!ledger->far)
        occupancy_free(&ledger->occupancy);
    *ledger = (struct ledger){0};
}

static struct span span_of(const struct ledger *ledger, const struct live_block *entry)
{
    size_t start = (uintptr_t)entry->payload - (uintptr_t)ledger->heap;
    return (struct span){start, start + entry->size};
}

void ledger_add(struct ledger *ledger, uint32_t block, struct live_block entry)
{
    ledger->blocks[block] = entry;
    ledger->live_bytes += entry.size;
    if (ledger->far)
        ledger->far->add(span_of(ledger, &entry));
    else if (entry.size > 0)
        occupancy_add(&ledger->occupancy, span_of(ledger, &entry));
}

void ledger_remove(struct ledger *ledger, uint32_t block)
{
    struct live_block *entry = &ledger->blocks[block];
    ledger->live_bytes -= entry->size;
    if (ledger->far)
        ledger->far->remove(span_of(ledger, entry));
    else if (entry->size > 0)
        occupancy_remove(&ledger->occupancy, span_of(ledger, entry));
    *entry = (struct live_block){0};
}

bool ledger_overlaps(const struct ledger *ledger, struct span span)
{
    return ledger->far ? ledger->far->overlaps(span) : occupancy_overlaps(&ledger->occupancy, span);
}

struct block_note ledger_note(const struct ledger *ledger, uint32_t block)
{
    const struct live_block *entry = &ledger->blocks[block];
    if (entry->size == 0)
        return (struct block_note){.block = NULL_BLOCK};
    return (struct block_note){block, entry->step, span_of(ledger, entry).start, entry->size};
}

static size_t distance(struct span a, struct span b)
{
    if (a.end <= b.start)
        return b.start - a.end + 1;
    return b.end <= a.start ? a.start - b.end + 1 : 0;
}

uint32_t ledger_nearest(const struct ledger *ledger, struct span span)
{
    uint32_t nearest = NULL_BLOCK;
    size_t least = SIZE_MAX;
    for (uint32_t block = 0; block < ledger->block_count; block++) {
        const struct live_block *entry = &ledger->blocks[block];
        if (entry->size > 0 && distance(span, span_of(ledger, entry)) < least) {
            least = distance(span, span_of(ledger, entry));
            nearest = block;
        }
    }
    return nearest;
}

void ledger_prefetch(const struct ledger *ledger, const struct request *next)
{
    __builtin_prefetch(&ledger->blocks[next[PREFETCH_REACH].block]);
    const struct live_block *soon = &ledger->blocks[next[PREFETCH_REACH / 2].block];
    if (soon->size > 0 && !ledger->far) {
        __builtin_prefetch(soon->payload - 1);
        __builtin_prefetch(soon->payload + soon->size);
        occupancy_prefetch(&ledger->occupancy, (size_t)(soon->payload - ledger->heap));
    }
}
