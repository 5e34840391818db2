/* A treap: a search tree that stays shallow because each cell lies below those of higher priority.
 */
#include "cells.h"

#include "driver/support/support.h"

static bool precedes(struct key a, struct key b)
{
    return a.major != b.major ? a.major < b.major : a.minor < b.minor;
}

static uint32_t priority_of(uint32_t cell)
{
    uint64_t mixed = cell * 0x9E3779B97F4A7C15U;
    return (uint32_t)((mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9U >> 32);
}

static void sum_up(struct tree *tree, uint32_t index)
{
    struct cell *cell = &tree->cells[index];
    const struct cell *left = &tree->cells[cell->children[0]];
    const struct cell *right = &tree->cells[cell->children[1]];
    cell->count = 1 + left->count + right->count;
    cell->longest = larger(cell->length, larger(left->longest, right->longest));
}

static void sum_up_from(struct tree *tree, uint32_t index)
{
    for (; index; index = tree->cells[index].parent)
        sum_up(tree, index);
}

static uint32_t *link_to(struct tree *tree, uint32_t index)
{
    uint32_t parent = tree->cells[index].parent;
    uint32_t *children = tree->cells[parent].children;
    return parent ? &children[children[1] == index] : &tree->root;
}

/* Swaps a cell with its parent, and keeps the order. */
static void lift(struct tree *tree, uint32_t index)
{
    struct cell *cell = &tree->cells[index];
    uint32_t above = cell->parent;
    struct cell *parent = &tree->cells[above];
    bool side = parent->children[1] == index;
    *link_to(tree, above) = index;
    cell->parent = parent->parent;
    parent->children[side] = cell->children[!side];
    tree->cells[cell->children[!side]].parent = above;
    cell->children[!side] = above;
    parent->parent = index;
    sum_up(tree, above);
}

void tree_insert(struct tree *tree, uint32_t index)
{
    struct cell *cell = &tree->cells[index];
    uint32_t *link = &tree->root;
    cell->parent = cell->children[0] = cell->children[1] = NO_CELL;
    while (*link) {
        cell->parent = *link;
        link = &tree->cells[*link].children[!precedes(cell->key, tree->cells[*link].key)];
    }
    *link = index;
    while (cell->parent && priority_of(index) > priority_of(cell->parent))
        lift(tree, index);
    sum_up_from(tree, index);
}

void tree_remove(struct tree *tree, uint32_t index)
{
    const struct cell *cell = &tree->cells[index];
    const uint32_t *children = cell->children;
    while (children[0] && children[1])
        lift(tree, children[priority_of(children[1]) > priority_of(children[0])]);
    uint32_t heir = children[0] ? children[0] : children[1];
    *link_to(tree, index) = heir;
    tree->cells[heir].parent = cell->parent;
    sum_up_from(tree, cell->parent);
}

uint32_t tree_find(const struct tree *tree, struct key from, uint64_t length)
{
    const struct cell *cells = tree->cells;
    uint32_t found = NO_CELL; /* it will do, or something to its right will */
    for (uint32_t index = tree->root; index && cells[index].longest >= length;) {
        bool is_early = precedes(cells[index].key, from);
        if (!is_early &&
            (cells[index].length >= length || cells[cells[index].children[1]].longest >= length))
            found = index;
        index = cells[index].children[is_early];
    }
    while (found && cells[found].length < length) {
        found = cells[found].children[1];
        while (cells[cells[found].children[0]].longest >= length)
            found = cells[found].children[0];
    }
    return found;
}

uint32_t tree_rank(const struct tree *tree, struct key key)
{
    uint32_t rank = 0;
    for (uint32_t index = tree->root; index;) {
        const struct cell *cell = &tree->cells[index];
        bool is_early = precedes(cell->key, key);
        rank += is_early ? 1 + tree->cells[cell->children[0]].count : 0;
        index = cell->children[is_early];
    }
    return rank;
}
