/* A doubly linked list of free blocks. The links live where the payload was. */
#ifndef TEXTBOOK_LIST_H
#define TEXTBOOK_LIST_H

#include "policy.h"

struct links {
    struct block *previous, *next;
};

struct list {
    struct block *head;
};

static inline struct links *links_of(struct block *block)
{
    return payload_of(block);
}

static void list_insert(struct list *list, struct block *block)
{
    struct block *previous = NULL;
    struct block *next = list->head;
    while (MM_ORDER == ORDER_ADDRESS && next && next < block) {
        previous = next;
        next = links_of(next)->next;
    }
    *links_of(block) = (struct links){previous, next};
    if (next)
        links_of(next)->previous = block;
    if (previous)
        links_of(previous)->next = block;
    else
        list->head = block;
}

static void list_remove(struct list *list, struct block *block)
{
    struct links links = *links_of(block);
    if (links.next)
        links_of(links.next)->previous = links.previous;
    if (links.previous)
        links_of(links.previous)->next = links.next;
    else
        list->head = links.next;
}

/* Looks for a fit from start up to, but not including, stop. A NULL stop is the list's end. */
static struct block *list_search(struct block *start, const struct block *stop, size_t size)
{
    struct block *choice = NULL;
    for (struct block *block = start; block != stop; block = links_of(block)->next) {
        if (is_better_fit(block, choice, size))
            choice = block;
        if (ends_search(choice, size))
            break;
    }
    return choice;
}

#endif
