/*
 * Runs: tagged blocks of whole pages, cut into slots of one size that have no tags of their own.
 *
 *     tag | slot | slot | slot | ... | slot | struct run | next tag
 *         ^ page boundary                                          ^ page boundary
 */
#ifndef TUNED_RUNS_H
#define TUNED_RUNS_H

#include "map.h"

/* A free slot, as its distance back from the struct run. 0 is none. */
typedef uint16_t cursor_t;

/* In a cursor: this slot and all after it were never used, so they need no links. */
enum { UNTOUCHED = 1 };

/* A run is known by the offset of this. */
struct run {
    struct links links; /* among the class's open runs */
    cursor_t free;
    uint8_t taken; /* slots that are in use or cached */
    uint8_t pages;
};

enum { RUN_OVERHEAD = sizeof(struct run) + TAG_BYTES, MAX_RUN_BYTES = 32 * 1024 };

static inline struct run *run_at(ref_t run)
{
    return at(run);
}

static inline struct slot_class *class_of(uint32_t granules)
{
    return &tables()->classes[granules - 1];
}

static inline ref_t first_slot(ref_t run)
{
    return run + RUN_OVERHEAD - run_at(run)->pages * (uint32_t)RUN_PAGE;
}

static inline void open_run(ref_t run, uint32_t granules)
{
    link_first(ref_of(&class_of(granules)->open_runs), run);
}

/*
 * Each run costs its overhead, and the newest is half empty on average. The sum is least when runs
 * grow with the square root of their class.
 */
static uint32_t pages_for_run(uint32_t granules)
{
    uint32_t slot = granules * GRANULE;
    uint32_t most = min32(UINT8_MAX * slot, MAX_RUN_BYTES) / RUN_PAGE;
    uint32_t wanted = class_of(granules)->pages * (slot + RUN_WASTE) / RUN_PAGE;
    uint32_t pages = 1;
    while (pages < most && pages * pages <= wanted)
        pages++;
    return pages;
}

/* Opens a run in space, or if that is 0 in a longer heap. */
static bool create_run(ref_t space, uint32_t pages, uint32_t granules)
{
    uint32_t size = pages * RUN_PAGE;
    ref_t start = occupy_aligned(space, size, RUN_PAGE);
    if (!start)
        return false;
    if (!map_cover(start + size)) {
        release(start);
        return false;
    }
    map_mark(start, pages, granules);
    ref_t run = start + size - RUN_OVERHEAD;
    *run_at(run) =
        (struct run){.free = (cursor_t)((run - start) | UNTOUCHED), .pages = (uint8_t)pages};
    open_run(run, granules);
    class_of(granules)->pages += pages;
    return true;
}

/* Leaves an ordinary used block, and returns it. */
static ref_t retire_run(ref_t run, uint32_t granules)
{
    unlink_node(run);
    class_of(granules)->pages -= run_at(run)->pages;
    map_mark(first_slot(run), run_at(run)->pages, 0);
    return first_slot(run);
}

static inline ref_t slot_at(ref_t run, uint32_t cursor)
{
    return run - (cursor & ~(uint32_t)UNTOUCHED);
}

static inline uint32_t next_cursor(ref_t run, uint32_t cursor, uint32_t slot_size)
{
    if (cursor & UNTOUCHED)
        return cursor > 2 * slot_size ? cursor - slot_size : 0;
    return *(uint32_t *)at(slot_at(run, cursor));
}

/* Takes up to most slots from the class's first open run, as a chain. Returns their number. */
static inline uint32_t take_slots(uint32_t granules, uint32_t most, ref_t *chain)
{
    ref_t run = class_of(granules)->open_runs;
    uint32_t cursor = run_at(run)->free;
    uint32_t count = 0;
    for (; cursor && count < most; count++) {
        ref_t slot = slot_at(run, cursor);
        cursor = next_cursor(run, cursor, granules * GRANULE);
        *chain = slot;
        chain = at(slot);
    }
    *chain = 0;
    run_at(run)->free = (cursor_t)cursor;
    run_at(run)->taken += (uint8_t)count;
    if (!cursor)
        unlink_node(run);
    return count;
}

static inline void return_slot(ref_t slot, uint32_t granules)
{
    ref_t run = end_of_run(slot) - RUN_OVERHEAD;
    if (!run_at(run)->free)
        open_run(run, granules);
    *(uint32_t *)at(slot) = run_at(run)->free;
    run_at(run)->free = (cursor_t)(run - slot);
    if (--run_at(run)->taken == 0)
        release(retire_run(run, granules));
}

#endif
