/* One list that comes round to a static node, and headers that are scrambled. */
#include <string.h>

#include "sfmm.h"

static char *next;

static size_t size_of(const sf_block *block)
{
    return (block->header ^ sf_magic()) & ~(size_t)1;
}

static void *hand_out(sf_block *block, size_t size)
{
    block->header = (size | 1) ^ sf_magic();
    return &block->next;
}

void *sf_malloc(size_t size)
{
    sf_block *head = &sf_free_list_heads[0];
    if (!next) {
        head->next = head;
        next = (char *)sf_mem_start() + sizeof(size_t) * (16 / sizeof(size_t) - 1);
    }
    size = (size + sizeof(size_t) + 15) / 16 * 16;
    for (sf_block *before = head; before->next != head; before = before->next) {
        sf_block *block = before->next;
        if (size_of(block) >= size) {
            before->next = block->next;
            return hand_out(block, size_of(block));
        }
    }
    while (next + size > (char *)sf_mem_end())
        if (!sf_mem_grow())
            return NULL;
    next += size;
    return hand_out((sf_block *)(next - size), size);
}

void sf_free(void *payload)
{
    sf_block *block = (sf_block *)((size_t *)payload - 1);
    block->header = size_of(block) ^ sf_magic();
    block->next = sf_free_list_heads[0].next;
    sf_free_list_heads[0].next = block;
}

void *sf_realloc(void *payload, size_t size)
{
    size_t room = size_of((sf_block *)((size_t *)payload - 1)) - sizeof(size_t);
    void *moved = size > 0 ? sf_malloc(size) : NULL;
    if (moved)
        memcpy(moved, payload, room < size ? room : size);
    if (moved || size == 0)
        sf_free(payload);
    return moved;
}
