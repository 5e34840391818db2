/*
 * classroom/pool under mdriver. The pool is huge, and charged as far as it has been used. Its list
 * nodes are charged too: they follow that mark in the heap, and move up when it rises.
 */
#include "../classroom/pool/mallok.h"
#include "adapter.h"

#define POOL_OWN_MEMORY

static Node *nodes;       /* from the high-water mark to the break */
static Node *spare_nodes; /* a list of those not in use */

static char *new_pool(int size)
{
    (void)size;
    return (char *)nodes;
}

static void delete_pool(const char *pool)
{
    (void)pool;
}

static Node *new_node(void)
{
    Node *node = spare_nodes;
    if (!node)
        return (Node *)extend_heap(sizeof *node);
    spare_nodes = node->next;
    return node;
}

static void delete_node(Node *node)
{
    node->next = spare_nodes;
    spare_nodes = node;
}

#include "../classroom/pool/mallok.c"

static size_t node_count(void)
{
    return (size_t)((char *)mem_heap_hi() + 1 - (char *)nodes) / sizeof *nodes;
}

static Node *shifted(Node *node, size_t distance)
{
    return node ? (Node *)((char *)node + distance) : NULL;
}

/* This costs no more than the search that has just gone through every node. */
static bool raise_mark(size_t distance)
{
    size_t count = node_count();
    if (!extend_heap(distance))
        return false;
    nodes = memmove(shifted(nodes, distance), nodes, count * sizeof *nodes);
    for (size_t i = 0; i < count; i++)
        nodes[i].next = shifted(nodes[i].next, distance);
    blocks = shifted(blocks, distance);
    spare_nodes = shifted(spare_nodes, distance);
    return true;
}

int mm_init(void)
{
    if (!start_heap(0, 0))
        return -1;
    nodes = (Node *)((char *)mem_heap_hi() + 1);
    blocks = spare_nodes = NULL;
    create_pool(MAX_ADAPTED_SIZE);
    return blocks ? 0 : -1;
}

void *mm_malloc(size_t size)
{
    if (size > MAX_ADAPTED_SIZE)
        return NULL;
    size = round_up(size, ALIGNMENT);
    char *payload = my_malloc((int)size);
    if (!payload)
        return NULL;
    /* In offsets, since at 32 bits the address of the block's end can wrap. */
    size_t end = (size_t)(payload - blocks->start) + size;
    size_t mark = (size_t)((char *)nodes - blocks->start);
    if (end <= mark || raise_mark(end - mark))
        return payload;
    my_free(payload);
    return NULL;
}

void mm_free(void *payload)
{
    my_free(payload);
}

static size_t usable_size(void *payload)
{
    const Node *node = blocks;
    while (node->start != payload)
        node = node->next;
    return (size_t)node->size;
}

/* Counts a list's nodes against those not yet accounted for, which ends any loop. */
static bool is_made_of_nodes(const Node *node, size_t *unaccounted)
{
    for (; node; node = node->next, --*unaccounted) {
        uintptr_t offset = (uintptr_t)node - (uintptr_t)nodes;
        if (*unaccounted == 0 || offset % sizeof *node != 0 ||
            offset / sizeof *node >= node_count())
            return false;
    }
    return true;
}

static struct verdict check_heap(void)
{
    size_t unaccounted = node_count();
    if (!is_made_of_nodes(blocks, &unaccounted) || !is_made_of_nodes(spare_nodes, &unaccounted) ||
        unaccounted != 0)
        return broken("the lists do not hold each node exactly once", nodes);
    size_t total = 0;
    for (const Node *node = blocks; node; node = node->next) {
        if (node->size <= 0 || (uintptr_t)node->start != (uintptr_t)blocks->start + total)
            return broken("a block does not start where the one before ends", node);
        if (node->is_free && node->next && node->next->is_free)
            return broken("two free blocks are adjacent", node);
        if (!node->is_free &&
            total + (size_t)node->size > (uintptr_t)nodes - (uintptr_t)blocks->start)
            return broken("a used block lies above the high-water mark", node);
        total += (size_t)node->size;
    }
    return total == MAX_ADAPTED_SIZE ? SOUND
                                     : broken("the blocks do not add up to the pool", nodes);
}
