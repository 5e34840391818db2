/* What the samples of the other courses share: a list for each power of two, over their grow. */
#include <stddef.h>
#include <string.h>

enum { HEADER = 16, CLASSES = 32 };

static void *grow(size_t size);
static void *lists[CLASSES];

static size_t *class_of(void *payload)
{
    return (size_t *)((char *)payload - HEADER);
}

static inline void forget_all(void)
{
    memset(lists, 0, sizeof lists);
}

static inline void *take(size_t size)
{
    size_t rank = 4;
    while ((size_t)1 << rank < size)
        rank++;
    void **payload = lists[rank];
    if (payload) {
        lists[rank] = *payload;
        return payload;
    }
    char *block = grow(((size_t)1 << rank) + HEADER);
    if (!block || block == (void *)-1)
        return NULL;
    *class_of(block + HEADER) = rank;
    return block + HEADER;
}

static inline void give(void *payload)
{
    if (!payload)
        return;
    *(void **)payload = lists[*class_of(payload)];
    lists[*class_of(payload)] = payload;
}

static inline void *resize(void *payload, size_t size)
{
    size_t room = payload ? (size_t)1 << *class_of(payload) : 0;
    if (size <= room)
        return payload;
    void *moved = take(size);
    if (moved && payload) {
        memcpy(moved, payload, room);
        give(payload);
    }
    return moved;
}
