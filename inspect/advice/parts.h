/* Watches a few requests of our own, to see where in the file each part of the allocator is. */
#ifndef INSPECT_PARTS_H
#define INSPECT_PARTS_H

#include "design.h"
#include "inspect/watch/study.h"

enum part {
    PART_INIT,
    PART_MALLOC,
    PART_FREE,
    PART_REALLOC,
    PART_SIZE, /* that a tiny request is raised to */
    PART_SEARCH,
    PART_PLACE,
    PART_FOOTER,
    PART_GROWTH,
    PARTS,
};

enum {
    CROWD = 200, /* of the blocks that a search is tried among */
    ROOM_FOR_PROBES = 400000,
};

struct parts {
    struct code_line lines[PARTS];               /* one that was not found has no routine */
    uint32_t reads_among_used, reads_with_holes; /* by one malloc that finds nothing */
};

/* The study has learnt its layout. The design gives the lengths of blocks. */
void find_parts(struct parts *parts, struct study *study, const struct check_plan *plan,
                const struct design *design);

#endif
