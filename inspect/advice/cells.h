/*
 * The blocks of a modelled heap. The free ones are in a tree, in the order that a search meets
 * them, so that the model is fast even where the allocator that it stands for is slow.
 */
#ifndef INSPECT_CELLS_H
#define INSPECT_CELLS_H

#include <stdbool.h>
#include <stdint.h>

enum { NO_CELL = 0 };

struct key {
    uint64_t major, minor;
};

struct cell {
    uint64_t start, length;
    uint32_t before, after; /* its neighbours in the heap */
    bool is_free;
    uint32_t slot_size, slots_left; /* if it is a run of slots */

    struct key key;
    uint32_t parent, children[2]; /* runs with room are in a list by their children instead */
    uint32_t count;               /* of its subtree */
    uint64_t longest;             /* there */
};

struct tree {
    struct cell *cells; /* the first stands for none */
    uint32_t root;
};

/* The cell has its key and its length, and keeps both until it is removed. */
void tree_insert(struct tree *tree, uint32_t cell);
void tree_remove(struct tree *tree, uint32_t cell);

/* The first cell from that key on that is so long, or NO_CELL. */
uint32_t tree_find(const struct tree *tree, struct key from, uint64_t length);

/* How many cells come before that key. */
uint32_t tree_rank(const struct tree *tree, struct key key);

#endif
