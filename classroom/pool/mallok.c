/*
 * A pool that holds nothing but payloads. One list outside it describes every block.
 *
 *     overhead        none in the pool; a list node a block outside it
 *     malloc, free    linear in the number of all blocks
 *     detects         every pointer that is not a live block
 *
 *     blocks -> [200, used] -> [150, free] -> [650, used]
 *                   |              |              |
 *                   v              v              v
 *     pool          | used         | free         | used                     |
 */
#include "mallok.h"

/* Where memory comes from. The default is the assignment's. */
#ifndef POOL_OWN_MEMORY
static char *new_pool(int size)
{
    return malloc((size_t)size);
}

static void delete_pool(char *pool)
{
    free(pool);
}

static Node *new_node(void)
{
    return malloc(sizeof(Node));
}

static void delete_node(Node *node)
{
    free(node);
}
#endif

/* NULL without a pool. The first block always starts where the pool does. */
static Node *blocks;

static Node *describe(char *start, int size, Node *next)
{
    Node *node = new_node();
    if (node)
        *node = (Node){.start = start, .size = size, .is_free = 1, .next = next};
    return node;
}

static void merge_with_next_if_free(Node *node)
{
    Node *next = node->next;
    if (!node->is_free || !next || !next->is_free)
        return;
    node->size += next->size;
    node->next = next->next;
    delete_node(next);
}

void create_pool(int size)
{
    char *pool = blocks || size <= 0 ? NULL : new_pool(size);
    if (!pool)
        return;
    blocks = describe(pool, size, NULL);
    if (!blocks)
        delete_pool(pool);
}

void *my_malloc(int size)
{
    Node *node = size > 0 ? blocks : NULL;
    while (node && !(node->is_free && node->size >= size))
        node = node->next;
    if (!node)
        return NULL;

    if (node->size > size) {
        Node *rest = describe(node->start + size, node->size - size, node->next);
        if (!rest)
            return NULL;
        node->size = size;
        node->next = rest;
    }
    node->is_free = 0;
    return node->start;
}

void my_free(void *block)
{
    Node *previous = NULL;
    Node *node = blocks;
    while (node && node->start != block) {
        previous = node;
        node = node->next;
    }
    if (!node)
        return;
    node->is_free = 1;
    merge_with_next_if_free(node);
    if (previous)
        merge_with_next_if_free(previous);
}

void free_pool(void)
{
    if (blocks)
        delete_pool(blocks->start);
    while (blocks) {
        Node *next = blocks->next;
        delete_node(blocks);
        blocks = next;
    }
}

void mallok_print_blocks(void)
{
    for (const Node *node = blocks; node; node = node->next)
        printf("[%d %s]", node->size, node->is_free ? "free" : "used");
    putchar('\n');
}
