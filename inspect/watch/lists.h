/* Where the links and the roots of a walk lead. */
#ifndef INSPECT_LISTS_H
#define INSPECT_LISTS_H

#include "walk.h"

struct target {
    enum target_kind {
        TARGET_NONE, /* NULL, a sentinel, or a part of the heap that the walk does not know */
        TARGET_BLOCK,
        TARGET_INSIDE, /* of a block */
        TARGET_WILD,
        TARGET_UNSET, /* the word is not the allocator's */
    } kind;
    uint64_t offset;
    struct block *block;
};

/* The offset that a value or a stored word names, or false if it is NULL or points at a static. */
bool decode_value(const struct history *history, uint64_t value, struct pointer_code code,
                  size_t holder, uint64_t *offset);
bool decode_pointer(const struct history *history, uint64_t address, struct pointer_code code,
                    size_t holder, uint64_t *offset);

/* holder is the block that the word is in, if any. */
struct target target_of(const struct walk *walk, uint64_t address, struct pointer_code code,
                        size_t holder);

/* 0 if the block has no room for that link. */
uint64_t link_address(const struct walk *walk, const struct block *block, int link);
struct target follow_link(const struct walk *walk, const struct block *block, int link);

static inline bool is_free_block(struct target target)
{
    return target.kind == TARGET_BLOCK && !target.block->is_used;
}

/* Whether a stored word is the start of what was stored, and not the upper half of a pointer. */
bool starts_a_value(const struct history *history, uint64_t address);

/* Steps through the addresses of a root's words that are stored. Start with *address = 0. */
bool next_root_word(const struct walk *walk, const struct root *root, uint64_t *address);

/* The bit of non_links for that word, or 0 if it lies too far in. */
uint64_t root_bit(const struct walk *walk, const struct root *root, uint64_t address);

/* Sets is_listed for all that the roots lead to. */
void mark_listed(struct walk *walk);

/* Whether a static, a table, or a free block on no known list names the block. */
bool is_pointed_at(const struct walk *walk, const struct block *block);

/* The last block before that link comes round to one that it has passed, or NULL if it ends. */
const struct block *find_loop(const struct walk *walk, const struct block *start, int link);

#endif
