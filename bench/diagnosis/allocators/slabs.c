/* Pages of equal slots with no header on any, so that no layout of blocks can be inferred. */
#include <stdint.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

enum { PAGE = 4096, CLASSES = 24, FIRST_SLOT = 16 };

struct slot {
    struct slot *next;
};

static struct slot *spare[CLASSES];

int mm_init(void)
{
    for (int rank = 0; rank < CLASSES; rank++)
        spare[rank] = NULL;
    return 0;
}

/* A page starts with the rank of its slots. A slot too large for one page has several to itself. */
static unsigned *rank_of(void *payload)
{
    uintptr_t offset = (uintptr_t)payload % PAGE;
    return (unsigned *)((char *)payload - offset);
}

static void push(struct slot *slot, unsigned rank)
{
    slot->next = spare[rank];
    spare[rank] = slot;
}

static int add_page(unsigned rank)
{
    size_t size = (size_t)16 << rank;
    size_t length = (FIRST_SLOT + size + PAGE - 1) / PAGE * PAGE;
    char *page = mem_sbrk((int)length);
    if (page == (void *)-1)
        return -1;

    *rank_of(page) = rank;
    size_t offset = FIRST_SLOT;
    do {
        push((struct slot *)(page + offset), rank);
        offset += size;
    } while (offset + size <= PAGE);
    return 0;
}

void *mm_malloc(size_t request)
{
    unsigned rank = 0;
    while ((size_t)16 << rank < request)
        rank++;

    if (!spare[rank] && add_page(rank) < 0)
        return NULL;

    struct slot *slot = spare[rank];
    spare[rank] = slot->next;
    return slot;
}

void mm_free(void *payload)
{
    push(payload, *rank_of(payload));
}

void *mm_realloc(void *payload, size_t request)
{
    size_t size = (size_t)16 << *rank_of(payload);
    if (request <= size)
        return payload;

    void *moved = mm_malloc(request);
    if (moved) {
        memcpy(moved, payload, size);
        mm_free(payload);
    }
    return moved;
}
