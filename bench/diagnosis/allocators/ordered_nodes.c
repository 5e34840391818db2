/* A singly linked list in address order, with a struct before each payload and no tags at all. */
#include <string.h>

#include "memlib.h"
#include "mm.h"

struct node {
    size_t room; /* the payload's size, without this struct */
    struct node *next;
};

static struct node *head;

int mm_init(void)
{
    head = NULL;
    return 0;
}

static char *end_of(struct node *node)
{
    return (char *)(node + 1) + node->room;
}

static void insert(struct node *node)
{
    struct node *prev = NULL;
    struct node *next = head;
    while (next != NULL && next < node) {
        prev = next;
        next = next->next;
    }

    node->next = next;
    if (next != NULL && end_of(node) == (char *)next) {
        node->room += next->room + sizeof *node;
        node->next = next->next;
    }

    if (prev == NULL) {
        head = node;
    } else if (end_of(prev) == (char *)node) {
        prev->room += node->room + sizeof *node;
        prev->next = node->next;
    } else {
        prev->next = node;
    }
}

static struct node *take_from_list(size_t room)
{
    for (struct node **link = &head; *link != NULL; link = &(*link)->next) {
        struct node *node = *link;
        if (node->room < room)
            continue;

        if (node->room >= room + 2 * sizeof *node) {
            struct node *rest = (struct node *)((char *)(node + 1) + room);
            rest->room = node->room - room - sizeof *node;
            rest->next = node->next;
            node->room = room;
            *link = rest;
        } else {
            *link = node->next;
        }
        return node;
    }
    return NULL;
}

void *mm_malloc(size_t request)
{
    size_t room = (request + 7) & ~(size_t)7;
    struct node *node = take_from_list(room);

    if (node == NULL) {
        size_t growth = room < 2048 ? 2048 : room;
        node = mem_sbrk((int)(growth + sizeof *node));
        if (node == (void *)-1)
            return NULL;
        node->room = growth;
        insert(node);
        node = take_from_list(room);
    }
    return node + 1;
}

void mm_free(void *payload)
{
    struct node *node = (struct node *)payload - 1;
    insert(node);
}

void *mm_realloc(void *payload, size_t request)
{
    struct node *node = (struct node *)payload - 1;
    if (node->room >= request)
        return payload;

    void *moved = mm_malloc(request);
    if (moved != NULL) {
        memcpy(moved, payload, node->room);
        mm_free(payload);
    }
    return moved;
}
