/* An implicit list with next fit, in the macro style of the 2002 edition. */
#include <string.h>

#include "memlib.h"
#include "mm.h"

#define WSIZE 4
#define DSIZE 8
#define GROWTH 4096

#define WORD(p) (*(unsigned *)(p))
#define TAG(size, used) ((unsigned)(size) | (used))
#define SIZE_AT(p) (WORD(p) & ~7U)
#define USED_AT(p) (WORD(p) & 1)
#define HDR(bp) ((char *)(bp)-WSIZE)
#define FTR(bp) ((char *)(bp) + SIZE_AT(HDR(bp)) - DSIZE)
#define NEXT_BLOCK(bp) ((char *)(bp) + SIZE_AT(HDR(bp)))
#define PREV_BLOCK(bp) ((char *)(bp)-SIZE_AT((char *)(bp)-DSIZE))

static char *first;
static char *rover;

static char *merge(char *bp)
{
    size_t size = SIZE_AT(HDR(bp));
    unsigned before_used = USED_AT(FTR(PREV_BLOCK(bp)));
    unsigned after_used = USED_AT(HDR(NEXT_BLOCK(bp)));

    if (before_used && after_used)
        return bp;

    if (before_used) {
        /* only the block after */
        size += SIZE_AT(HDR(NEXT_BLOCK(bp)));
        WORD(HDR(bp)) = TAG(size, 0);
        WORD(FTR(bp)) = TAG(size, 0);
    } else if (after_used) {
        /* only the block before */
        size += SIZE_AT(HDR(PREV_BLOCK(bp)));
        WORD(FTR(bp)) = TAG(size, 0);
        bp = PREV_BLOCK(bp);
        WORD(HDR(bp)) = TAG(size, 0);
    } else {
        /* both */
        size += SIZE_AT(HDR(PREV_BLOCK(bp)));
        size += SIZE_AT(HDR(NEXT_BLOCK(bp)));
        bp = PREV_BLOCK(bp);
        WORD(HDR(bp)) = TAG(size, 0);
        WORD(FTR(bp)) = TAG(size, 0);
    }

    if (rover > bp && rover < NEXT_BLOCK(bp))
        rover = bp;
    return bp;
}

static char *more_heap(size_t size)
{
    char *bp = mem_sbrk((int)size);
    if (bp == (void *)-1)
        return NULL;

    WORD(HDR(bp)) = TAG(size, 0);
    WORD(FTR(bp)) = TAG(size, 0);
    WORD(HDR(NEXT_BLOCK(bp))) = TAG(0, 1);
    return merge(bp);
}

int mm_init(void)
{
    char *start = mem_sbrk(2 * DSIZE);
    if (start == (void *)-1)
        return -1;

    first = start + DSIZE;
    WORD(HDR(first)) = TAG(DSIZE, 1);
    WORD(FTR(first)) = TAG(DSIZE, 1);
    WORD(HDR(NEXT_BLOCK(first))) = TAG(0, 1);
    rover = first;
    return more_heap(GROWTH) ? 0 : -1;
}

static char *search(size_t size)
{
    char *started = rover;

    for (; SIZE_AT(HDR(rover)) > 0; rover = NEXT_BLOCK(rover))
        if (!USED_AT(HDR(rover)) && SIZE_AT(HDR(rover)) >= size)
            return rover;

    for (rover = first; rover < started; rover = NEXT_BLOCK(rover))
        if (!USED_AT(HDR(rover)) && SIZE_AT(HDR(rover)) >= size)
            return rover;
    return NULL;
}

static void carve(char *bp, size_t size)
{
    size_t whole = SIZE_AT(HDR(bp));

    if (whole - size < 2 * DSIZE) {
        WORD(HDR(bp)) = TAG(whole, 1);
        WORD(FTR(bp)) = TAG(whole, 1);
        return;
    }

    WORD(HDR(bp)) = TAG(size, 1);
    WORD(FTR(bp)) = TAG(size, 1);
    bp = NEXT_BLOCK(bp);
    WORD(HDR(bp)) = TAG(whole - size, 0);
    WORD(FTR(bp)) = TAG(whole - size, 0);
}

void *mm_malloc(size_t request)
{
    if (request == 0)
        return NULL;

    size_t size = (request + DSIZE + 7) / 8 * 8;
    char *bp = search(size);
    if (!bp) {
        bp = more_heap(size > GROWTH ? size : GROWTH);
        if (!bp)
            return NULL;
    }
    carve(bp, size);
    return bp;
}

void mm_free(void *bp)
{
    size_t size = SIZE_AT(HDR(bp));

    WORD(HDR(bp)) = TAG(size, 0);
    WORD(FTR(bp)) = TAG(size, 0);
    merge(bp);
}

void *mm_realloc(void *old, size_t request)
{
    void *moved = mm_malloc(request);
    if (!moved)
        return NULL;

    size_t length = SIZE_AT(HDR(old)) - DSIZE;
    if (request < length)
        length = request;
    memcpy(moved, old, length);
    mm_free(old);
    return moved;
}
