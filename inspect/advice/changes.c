#include "changes.h"

#include "driver/support/support.h"

static const unsigned IN_PLACE = RESIZE_KEEPS | RESIZE_TAKES_NEXT | RESIZE_AT_END;

bool needs_single_links(const struct inspection *inspection)
{
    return inspection->has_giant_heaps || inspection->design.overhead - inspection->footer > 4;
}

static bool applies(const struct design *design, enum change change,
                    const struct inspection *inspection)
{
    const bool *habits = inspection->habits;
    const bool is_missing[CHANGES] = {
        [CHANGE_REUSE] = !design->reuses,
        [CHANGE_REALLOC] =
            (design->resizing & IN_PLACE) != IN_PLACE && !resizes_in_place(inspection),
        [CHANGE_GROWTH] =
            design->reuses && (!design->grows_by_shortfall || design->step > 2 * design->smallest),
        [CHANGE_SPLIT] = design->reuses && design->least_rest > 2 * design->smallest,
        [CHANGE_MERGE] = design->reuses && design->merging != MERGES_BOTH,
        [CHANGE_FIT] = design->reuses && !design->takes_best && !habits[HABIT_TAKES_BEST],
        [CHANGE_FOOTERS] = inspection->footer > 0,
        [CHANGE_SMALLEST] = design->smallest > larger(LEAST_BLOCK, design->unit) &&
                            design->overhead <= LEAST_BLOCK / 2,
        [CHANGE_ENDS] = design->reuses && design->far_end == 0,
        [CHANGE_SLOTS] = design->reuses && design->slot_limit == 0 && design->overhead > 0,
        [CHANGE_FREE_LIST] = design->reuses && design->walks_all,
        [CHANGE_CLASSES] = design->reuses && !design->walks_all &&
                           (!inspection->habits[HABIT_REUSES] || walks_used_blocks(inspection) ||
                            walks_small_holes(inspection)),
        [CHANGE_STATICS] = inspection->costly_statics > 0,
    };
    return is_missing[change];
}

static void make_change(struct design *design, enum change change,
                        const struct inspection *inspection)
{
    design->reuses |= change == CHANGE_REUSE;
    design->takes_best |= change == CHANGE_FIT;
    if (change == CHANGE_REALLOC) {
        design->resizing |= IN_PLACE | (design->resizing & RESIZE_TAKES_NEXT ? 0 : RESIZE_TRIMS);
    } else if (change == CHANGE_GROWTH) {
        design->grows_by_shortfall = true;
        design->first_step = design->step = 0;
    } else if (change == CHANGE_SPLIT) {
        design->least_rest = design->smallest;
    } else if (change == CHANGE_MERGE) {
        design->merging = MERGES_BOTH;
    } else if (change == CHANGE_FOOTERS) {
        design->overhead -= inspection->footer;
    } else if (change == CHANGE_SMALLEST) {
        design->least_rest =
            design->least_rest == design->smallest ? LEAST_BLOCK : design->least_rest;
        design->smallest = LEAST_BLOCK;
        design->chains_least = !design->walks_all && needs_single_links(inspection);
    } else if (change == CHANGE_ENDS) {
        design->far_end = LARGE_BLOCK;
    } else if (change == CHANGE_SLOTS) {
        design->slot_limit = SLOT_LIMIT;
    } else if (change == CHANGE_FREE_LIST) {
        design->order = ORDER_LIFO;
        design->rover = NO_ROVER;
        design->walks_all = false;
        /* A free block needs room for its links. */
        design->chains_least = design->smallest <= LEAST_BLOCK && needs_single_links(inspection);
    } else if (change == CHANGE_CLASSES) {
        design->classes = CLASSES_FROM_POWERS;
    } else if (change == CHANGE_STATICS) {
        design->start += inspection->costly_statics;
    }
}

bool make_changes(struct design *design, change_set changes, const struct inspection *inspection)
{
    for (enum change change = CHANGE_REUSE; change < CHANGES; change++) {
        if (!has_change(changes, change))
            continue;
        if (!applies(design, change, inspection))
            return false;
        make_change(design, change, inspection);
    }
    return true;
}

static const enum effort EFFORTS[CHANGES] = {
    [CHANGE_REUSE] = FEW_FUNCTIONS,     [CHANGE_REALLOC] = FEW_LINES,
    [CHANGE_GROWTH] = FEW_LINES,        [CHANGE_SPLIT] = FEW_LINES,
    [CHANGE_MERGE] = FEW_FUNCTIONS,     [CHANGE_FIT] = FEW_LINES,
    [CHANGE_FOOTERS] = FEW_FUNCTIONS,   [CHANGE_SMALLEST] = FEW_FUNCTIONS,
    [CHANGE_ENDS] = FEW_LINES,          [CHANGE_SLOTS] = REDESIGN,
    [CHANGE_FREE_LIST] = FEW_FUNCTIONS, [CHANGE_CLASSES] = FEW_FUNCTIONS,
    [CHANGE_STATICS] = FEW_LINES,
};

unsigned hours_for(change_set changes)
{
    unsigned hours = 0;
    for (enum change change = CHANGE_REUSE; change < CHANGES; change++)
        hours += has_change(changes, change) ? EFFORTS[change] : 0;
    return hours;
}

enum effort effort_of(change_set changes)
{
    unsigned hours = hours_for(changes);
    bool are_all_small = hours == (unsigned)__builtin_popcount(changes);
    return are_all_small ? FEW_LINES : hours < REDESIGN ? FEW_FUNCTIONS : REDESIGN;
}
