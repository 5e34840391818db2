/* A treap: a search tree that random priorities keep shallow. */
#include "model_heap.h"

#include "driver/support/support.h"

static bool precedes(struct key a, struct key b)
{
    return a.major != b.major ? a.major < b.major : a.minor < b.minor;
}

static uint32_t priority_of(uint32_t node)
{
    uint64_t mixed = node * 0x9E3779B97F4A7C15U;
    return (uint32_t)((mixed ^ mixed >> 29) * 0xBF58476D1CE4E5B9U >> 32);
}

static void sum_up(struct tree *tree, uint32_t index)
{
    struct node *node = &tree->nodes[index];
    const struct node *left = &tree->nodes[node->children[0]];
    const struct node *right = &tree->nodes[node->children[1]];
    node->count = 1 + left->count + right->count;
    node->longest = larger(node->length, larger(left->longest, right->longest));
}

static void sum_up_from(struct tree *tree, uint32_t index)
{
    for (; index; index = tree->nodes[index].parent)
        sum_up(tree, index);
}

static uint32_t *link_to(struct tree *tree, uint32_t index)
{
    uint32_t parent = tree->nodes[index].parent;
    uint32_t *children = tree->nodes[parent].children;
    return parent ? &children[children[1] == index] : &tree->root;
}

/* Swaps a node with its parent, and keeps the order. */
static void lift(struct tree *tree, uint32_t index)
{
    struct node *node = &tree->nodes[index];
    uint32_t above = node->parent;
    struct node *parent = &tree->nodes[above];
    bool side = parent->children[1] == index;
    *link_to(tree, above) = index;
    node->parent = parent->parent;
    parent->children[side] = node->children[!side];
    tree->nodes[node->children[!side]].parent = above;
    node->children[!side] = above;
    parent->parent = index;
    sum_up(tree, above);
}

void tree_insert(struct tree *tree, uint32_t index)
{
    struct node *node = &tree->nodes[index];
    uint32_t *link = &tree->root;
    node->parent = node->children[0] = node->children[1] = NO_NODE;
    while (*link) {
        node->parent = *link;
        link = &tree->nodes[*link].children[!precedes(node->key, tree->nodes[*link].key)];
    }
    *link = index;
    while (node->parent && priority_of(index) > priority_of(node->parent))
        lift(tree, index);
    sum_up_from(tree, index);
}

void tree_remove(struct tree *tree, uint32_t index)
{
    const struct node *node = &tree->nodes[index];
    const uint32_t *children = node->children;
    while (children[0] && children[1])
        lift(tree, children[priority_of(children[1]) > priority_of(children[0])]);
    uint32_t heir = children[0] ? children[0] : children[1];
    *link_to(tree, index) = heir;
    tree->nodes[heir].parent = node->parent;
    sum_up_from(tree, node->parent);
}

uint32_t tree_find(const struct tree *tree, struct key from, uint64_t length)
{
    const struct node *nodes = tree->nodes;
    uint32_t found = NO_NODE; /* it will do, or something to its right will */
    for (uint32_t index = tree->root; index && nodes[index].longest >= length;) {
        bool is_early = precedes(nodes[index].key, from);
        if (!is_early &&
            (nodes[index].length >= length || nodes[nodes[index].children[1]].longest >= length))
            found = index;
        index = nodes[index].children[is_early];
    }
    while (found && nodes[found].length < length) {
        found = nodes[found].children[1];
        while (nodes[nodes[found].children[0]].longest >= length)
            found = nodes[found].children[0];
    }
    return found;
}

uint32_t tree_rank(const struct tree *tree, struct key key)
{
    uint32_t rank = 0;
    for (uint32_t index = tree->root; index;) {
        const struct node *node = &tree->nodes[index];
        bool is_early = precedes(node->key, key);
        rank += is_early ? 1 + tree->nodes[node->children[0]].count : 0;
        index = node->children[is_early];
    }
    return rank;
}
