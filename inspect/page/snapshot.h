/* The heap where a window begins. Of a large one, the page gets what is near the window's work. */
#ifndef INSPECT_SNAPSHOT_H
#define INSPECT_SNAPSHOT_H

#include "launch/support/words.h"
#include "rows.h"

struct snapshot_item;

/* It must stay where it is until it has been printed. */
struct snapshot {
    struct transcript rows; /* of all the items, one after the other */
    struct snapshot_item *items;
    size_t item_count, block_count; /* the blocks come first, and then the words */
    size_t heap_size;
    size_t *visited; /* the offsets that matter */
    size_t visited_count;
};

/* The blocks are those of the playback's present step. Returns the bytes that all of it takes. */
size_t snapshot_take(struct snapshot *snapshot, const struct playback *playback,
                     const struct block_rows *blocks, struct page_code *code);

void snapshot_visit(struct snapshot *snapshot, uint64_t offset);

/* The keys "blocks", "words" and "hidden". This frees the snapshot. */
void snapshot_print(struct json *json, struct snapshot *snapshot, size_t budget);

#endif
