/* Blocks and lists as they were at one moment, in a form that outlives the tape. */
#ifndef INSPECT_PICTURE_H
#define INSPECT_PICTURE_H

#include "inspect/watch/lists.h"

enum { MAX_NAME = 48, SHOWN_LIST = 8 };

struct tag_view {
    enum { TAG_ABSENT, TAG_UNSET, TAG_SET } state;
    uint64_t size;
    bool is_used;
    bool is_bare; /* the word has no flag, so is_used comes from elsewhere */
};

struct link_view {
    const char *name; /* NULL if the block has no such link */
    bool is_null, is_unset;
    uint64_t offset;
};

struct block_view {
    size_t start;
    uint32_t owner;
    size_t request;
    bool is_end_mark;
    struct tag_view header, footer;
    enum { PREVIOUS_UNTOLD, PREVIOUS_FREE, PREVIOUS_USED } previous;
    struct link_view links[MAX_LINKS];
};

struct list_view {
    char name[MAX_NAME];
    uint64_t blocks[SHOWN_LIST];
    size_t count;
    enum { LIST_ENDS, LIST_GOES_ON, LIST_LOOPS, LIST_BREAKS } ending;
};

/* Starts out zeroed. */
struct picture {
    struct block_view *blocks;
    size_t block_count;
    struct list_view *lists;
    size_t list_count;
};

/* Where the chain leads to no header, there is no block to draw. */
static inline bool is_drawn(const struct block *block)
{
    return block->owner || block->defect != DEFECT_NO_HEADER;
}

bool has_end_mark(const struct walk *walk);

struct block_view view_block(const struct walk *walk, const struct block *block);
struct block_view view_end(const struct walk *walk);

/* The blocks with a part in the span, and the mark of the end if that is. */
void picture_blocks(struct picture *picture, const struct walk *walk, struct span span);

/* The lists that are not empty. If only is not 0, just the one whose root is at that address. */
void picture_lists(struct picture *picture, const struct walk *walk, uint64_t only);
void picture_free(struct picture *picture);

const char *link_name(const struct layout *layout, int link);

void name_root(char name[MAX_NAME], const struct walk *walk, const struct root *root,
               uint64_t word);

/* "head", "lists[3]", "byte 8 of state" or "the word at offset 24". */
void name_word(char name[MAX_NAME], const struct code_map *map, const struct history *history,
               uint64_t address);

#endif
