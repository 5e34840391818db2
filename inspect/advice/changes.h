/* The changes that can be advised, and what each does to a design. */
#ifndef INSPECT_CHANGES_H
#define INSPECT_CHANGES_H

#include "inspection.h"

/* Several are made in this order. */
enum change {
    CHANGE_REUSE,
    CHANGE_REALLOC,
    CHANGE_GROWTH,
    CHANGE_SPLIT,
    CHANGE_MERGE,
    CHANGE_FIT,
    CHANGE_FOOTERS,
    CHANGE_SMALLEST,
    CHANGE_ENDS,
    CHANGE_SLOTS,
    CHANGE_FREE_LIST,
    CHANGE_CLASSES,
    CHANGE_STATICS,
    CHANGES,
};

typedef unsigned change_set; /* a bit for each */

static inline bool has_change(change_set changes, enum change change)
{
    return changes >> change & 1;
}

/* Roughly in hours of a student's time. */
enum effort { FEW_LINES = 1, FEW_FUNCTIONS = 2, REDESIGN = 6 };

enum {
    SLOT_LIMIT = 64,
    LARGE_BLOCK = 96, /* most of a program's records are smaller, and most of its buffers larger */
};

/* False if the allocator does one of them already, or if it is not known whether it does. */
bool make_changes(struct design *design, change_set changes, const struct inspection *inspection);

/* The sum of the efforts. */
unsigned hours_for(change_set changes);
enum effort effort_of(change_set changes);

/* Whether a block of LEAST_BLOCK has room for one link only. Otherwise it gets two of 4 bytes. */
bool needs_single_links(const struct inspection *inspection);

#endif
