/* The changes that can be advised, and what each does to a design. */
#ifndef INSPECT_CHANGES_H
#define INSPECT_CHANGES_H

#include "inspection.h"

/* Those that often pay only with another come first. */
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
    CHANGES,
};

enum {
    LEAST_BLOCK = 16, /* a header, two offsets for links, and a footer */
    SLOT_LIMIT = 64,
    LARGE_BLOCK = 96, /* most of a program's records are smaller, and most of its buffers larger */
};

/* False if the allocator does that already, or if it is not known whether it does. */
bool make_change(struct design *design, enum change change, const struct inspection *inspection);

#endif
