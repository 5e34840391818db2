/* Size classes with 4-byte offsets for links and no footer on used blocks, as in the 2013 edition.
 */
#include <string.h>

#include "memlib.h"
#include "mm.h"

#define malloc mm_malloc
#define free mm_free
#define realloc mm_realloc

#define WSIZE 4
#define DSIZE 8
#define CLASSES 12
#define USED 1U
#define BEFORE_USED 2U

static char *base;

static inline unsigned *header(char *bp)
{
    return (unsigned *)(bp - WSIZE);
}

static inline unsigned size_of(char *bp)
{
    return *header(bp) & ~7U;
}

static inline unsigned *footer(char *bp)
{
    return (unsigned *)(bp + size_of(bp) - DSIZE);
}

static inline unsigned *next_link(char *bp)
{
    return (unsigned *)bp;
}

static inline unsigned *prev_link(char *bp)
{
    return (unsigned *)(bp + WSIZE);
}

static unsigned *class_head(size_t size)
{
    unsigned index = 0;
    for (size /= 32; size > 0 && index < CLASSES - 1; size /= 2)
        index++;
    return (unsigned *)base + index;
}

static void enlist(char *bp)
{
    unsigned *head = class_head(size_of(bp));
    unsigned offset = (unsigned)(bp - base);

    *next_link(bp) = *head;
    *prev_link(bp) = 0;
    if (*head)
        *prev_link(base + *head) = offset;
    *head = offset;
}

static void delist(char *bp)
{
    unsigned next = *next_link(bp);
    unsigned prev = *prev_link(bp);

    if (prev)
        *next_link(base + prev) = next;
    else
        *class_head(size_of(bp)) = next;

    if (next)
        *prev_link(base + next) = prev;
}

static char *release(char *bp)
{
    unsigned size = size_of(bp);
    char *after = bp + size;

    if (!(*header(after) & USED)) {
        delist(after);
        size += size_of(after);
    }

    if (!(*header(bp) & BEFORE_USED)) {
        bp = bp - (*(unsigned *)(bp - DSIZE) & ~7U);
        delist(bp);
        size += size_of(bp);
    }

    *header(bp) = size | BEFORE_USED;
    *footer(bp) = size;
    *header(bp + size) &= ~BEFORE_USED;
    enlist(bp);
    return bp;
}

static char *grow(unsigned size)
{
    char *bp = mem_sbrk((int)size);
    if (bp == (void *)-1)
        return NULL;

    *header(bp) = size | (*header(bp) & BEFORE_USED);
    *header(bp + size) = USED;
    return release(bp);
}

int mm_init(void)
{
    base = mem_sbrk(CLASSES * WSIZE + DSIZE);
    if (base == (void *)-1)
        return -1;

    for (int i = 0; i < CLASSES; i++)
        ((unsigned *)base)[i] = 0;
    *header(base + CLASSES * WSIZE + DSIZE) = USED | BEFORE_USED;
    return 0;
}

static char *find(unsigned size)
{
    for (unsigned *head = class_head(size); head < (unsigned *)base + CLASSES; head++) {
        for (unsigned offset = *head; offset; offset = *next_link(base + offset)) {
            if (size_of(base + offset) >= size)
                return base + offset;
        }
    }
    return NULL;
}

static void occupy(char *bp, unsigned size)
{
    unsigned spare = size_of(bp) - size;
    delist(bp);

    if (spare < 2 * DSIZE) {
        *header(bp) |= USED;
        *header(bp + size_of(bp)) |= BEFORE_USED;
        return;
    }

    *header(bp) = size | USED | BEFORE_USED;
    bp += size;
    *header(bp) = spare | BEFORE_USED;
    *footer(bp) = spare;
    enlist(bp);
}

void *malloc(size_t request)
{
    if (request == 0)
        return NULL;
    unsigned size = (unsigned)(request + WSIZE + 7) & ~7U;
    if (size < 2 * DSIZE)
        size = 2 * DSIZE;

    char *bp = find(size);
    if (!bp)
        bp = grow(size > 512 ? size : 512);
    if (bp)
        occupy(bp, size);
    return bp;
}

void free(void *bp)
{
    if (bp)
        release(bp);
}

void *realloc(void *old, size_t request)
{
    size_t room = size_of(old) - WSIZE;
    if (request <= room)
        return old;

    void *moved = malloc(request);
    if (moved) {
        memcpy(moved, old, room);
        free(old);
    }
    return moved;
}
