#include "changes.h"

#include "driver/support/support.h"

static const unsigned IN_PLACE = RESIZE_KEEPS | RESIZE_TAKES_NEXT | RESIZE_AT_END;

static bool applies(const struct design *design, enum change change,
                    const struct inspection *inspection)
{
    const bool *habits = inspection->habits;
    const bool is_missing[CHANGES] = {
        [CHANGE_REUSE] = !design->reuses,
        [CHANGE_REALLOC] = (design->resizing & IN_PLACE) != IN_PLACE &&
                           !(habits[HABIT_RESIZES_INTO_NEXT] && habits[HABIT_RESIZES_AT_END]),
        [CHANGE_GROWTH] =
            design->reuses && (!design->grows_by_shortfall || design->step > 2 * design->smallest),
        [CHANGE_SPLIT] = design->reuses && design->least_rest > 2 * design->smallest,
        [CHANGE_MERGE] = design->reuses && design->merging != MERGES_BOTH,
        [CHANGE_FIT] = design->reuses && !design->takes_best && !habits[HABIT_TAKES_BEST],
        [CHANGE_FOOTERS] = inspection->footer > 0,
        [CHANGE_SMALLEST] = design->smallest > larger(LEAST_BLOCK, design->unit),
        [CHANGE_ENDS] = design->reuses && design->far_end == 0,
        [CHANGE_SLOTS] = design->reuses && design->slot_limit == 0 && design->overhead > 0,
        [CHANGE_FREE_LIST] = design->reuses && design->walks_all,
        [CHANGE_CLASSES] = design->reuses && (design->walks_all || walks_small_holes(inspection)),
    };
    return is_missing[change];
}

bool make_change(struct design *design, enum change change, const struct inspection *inspection)
{
    if (!applies(design, change, inspection))
        return false;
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
    } else if (change == CHANGE_ENDS) {
        design->far_end = LARGE_BLOCK;
    } else if (change == CHANGE_SLOTS) {
        design->slot_limit = SLOT_LIMIT;
    } else if (change == CHANGE_FREE_LIST || change == CHANGE_CLASSES) {
        design->order =
            design->walks_all || design->order >= ORDER_ROVER ? ORDER_LIFO : design->order;
        design->classes = change == CHANGE_CLASSES ? CLASSES_FROM_POWERS : design->classes;
        design->walks_all = false;
    }
    return true;
}
