/*
 * The blocks of a modelled heap. The free ones are in a tree, in the order that a search meets
 * them, so that the model is fast even where the allocator that it stands for is slow.
 */
#ifndef INSPECT_MODEL_HEAP_H
#define INSPECT_MODEL_HEAP_H

#include <stdbool.h>
#include <stdint.h>

enum { NO_NODE = 0 };

struct key {
    uint64_t major, minor;
};

struct node {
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
    struct node *nodes; /* the first stands for none */
    uint32_t root;
};

/* The node has its key and its length, and keeps both until it is removed. */
void tree_insert(struct tree *tree, uint32_t node);
void tree_remove(struct tree *tree, uint32_t node);

/* The first node from that key on that is so long, or NO_NODE. */
uint32_t tree_find(const struct tree *tree, struct key from, uint64_t length);

/* How many nodes come before that key. */
uint32_t tree_rank(const struct tree *tree, struct key key);

#endif
