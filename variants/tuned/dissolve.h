/*
 * A few survivors would hold a whole run for their size alone. If none has a live neighbour, each
 * becomes a tagged block where it stands, and the space between them can serve any size.
 *
 *     | free | LIVE | free | free | free | LIVE | free | run |
 *     |hole|t| LIVE |t| hole           |t| LIVE |t| hole     |
 */
#ifndef TUNED_DISSOLVE_H
#define TUNED_DISSOLVE_H

#include "runs.h"

/* A survivor needs a free slot on each side for the tags, and the first hole must be a block. */
static bool leaves_room_for_tags(const bool *is_free, uint32_t slots, uint32_t slot_size)
{
    for (uint32_t i = 1; i < slots; i++)
        if (!is_free[i] && (!is_free[i - 1] || i * slot_size < MIN_BLOCK))
            return false;
    return true;
}

/* The block starts with a survivor or with a free slot, and holds no other survivor. */
static void keep_first_slot(ref_t block, bool is_free, uint32_t slot_size)
{
    if (is_free)
        release(block);
    else
        trim(block, block_size_for(slot_size));
}

static void dissolve_if_sparse(ref_t run, uint32_t granules)
{
    uint32_t slot_size = granules * GRANULE;
    ref_t start = first_slot(run);
    uint32_t slots = (run - start) / slot_size;
    if (run_at(run)->taken > slots / SPARSE_DIVISOR)
        return;
    bool is_free[UINT8_MAX] = {false};
    for (uint32_t cursor = run_at(run)->free; cursor; cursor = next_cursor(run, cursor, slot_size))
        is_free[(slot_at(run, cursor) - start) / slot_size] = true;
    if (!leaves_room_for_tags(is_free, slots, slot_size))
        return;

    ref_t block = retire_run(run, granules);
    for (uint32_t i = 1; i < slots; i++) {
        if (is_free[i])
            continue;
        ref_t survivor = split(block, start + i * slot_size - block);
        keep_first_slot(block, block == start && is_free[0], slot_size);
        block = survivor;
    }
    keep_first_slot(block, false, slot_size);
}

/* No slot of the class may be cached. Only many returned slots pay for a look at each run. */
__attribute__((noinline)) static void dissolve_sparse_runs(uint32_t granules, uint32_t returned)
{
    if (returned <= SPARSE_DIVISOR * class_of(granules)->pages)
        return;
    for (ref_t next = class_of(granules)->open_runs; next;) {
        ref_t run = next;
        next = *next_of(run);
        dissolve_if_sparse(run, granules);
    }
}

#endif
