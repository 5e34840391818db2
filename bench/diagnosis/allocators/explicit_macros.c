/* One list of free blocks, last in first out, with 8-byte words and a realloc that grows in place.
 */
#include <stdint.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

#define WSIZE 8
#define DSIZE 16
#define SMALLEST 32
#define GROWTH 4096

#define LOAD(p) (*(uint64_t *)(p))
#define STORE(p, size, used) (LOAD(p) = (size) | (used))
#define SIZE_AT(p) ((size_t)LOAD(p) & ~(size_t)15)
#define USED_AT(p) (LOAD(p) & 1)
#define HDR(bp) ((char *)(bp)-WSIZE)
#define FTR(bp) ((char *)(bp) + SIZE_AT(HDR(bp)) - DSIZE)
#define NEXT_BLOCK(bp) ((char *)(bp) + SIZE_AT(HDR(bp)))
#define PREV_BLOCK(bp) ((char *)(bp)-SIZE_AT((char *)(bp)-DSIZE))
#define PRED(bp) (*(char **)(bp))
#define SUCC(bp) (*(char **)((char *)(bp) + WSIZE))

static char *free_list;

static void push(char *bp)
{
    SUCC(bp) = free_list;
    PRED(bp) = NULL;
    if (free_list != NULL)
        PRED(free_list) = bp;
    free_list = bp;
}

static void take_out(char *bp)
{
    if (PRED(bp) != NULL) {
        SUCC(PRED(bp)) = SUCC(bp);
    } else {
        free_list = SUCC(bp);
    }

    if (SUCC(bp) != NULL) {
        PRED(SUCC(bp)) = PRED(bp);
    }
}

static char *coalesce(char *bp)
{
    char *next = NEXT_BLOCK(bp);
    size_t size = SIZE_AT(HDR(bp));
    int prev_free = !USED_AT(bp - DSIZE);
    int next_free = !USED_AT(HDR(next));

    if (next_free && !prev_free) {
        take_out(next);
        size += SIZE_AT(HDR(next));
        STORE(HDR(bp), size, 0);
        STORE(FTR(bp), size, 0);
    }

    else if (prev_free && !next_free) {
        bp = PREV_BLOCK(bp);
        take_out(bp);
        size += SIZE_AT(HDR(bp));
        STORE(HDR(bp), size, 0);
        STORE(FTR(bp), size, 0);
    }

    else if (prev_free) {
        take_out(next);
        take_out(PREV_BLOCK(bp));
        size += SIZE_AT(HDR(next)) + SIZE_AT(HDR(PREV_BLOCK(bp)));
        bp = PREV_BLOCK(bp);
        STORE(HDR(bp), size, 0);
        STORE(FTR(bp), size, 0);
    }

    push(bp);
    return bp;
}

static char *extend(size_t size)
{
    char *bp = mem_sbrk((int)size);
    if (bp == (void *)-1)
        return NULL;

    STORE(HDR(bp), size, 0);
    STORE(FTR(bp), size, 0);
    STORE(HDR(NEXT_BLOCK(bp)), 0, 1);
    return coalesce(bp);
}

int mm_init(void)
{
    char *start = mem_sbrk(DSIZE);
    if (start == (void *)-1)
        return -1;

    STORE(start, 0, 1);
    STORE(start + WSIZE, 0, 1);
    free_list = NULL;
    return 0;
}

static size_t adjust(size_t request)
{
    size_t size = (request + DSIZE + 15) & ~(size_t)15;
    return size < SMALLEST ? SMALLEST : size;
}

static void place(char *bp, size_t size)
{
    size_t whole = SIZE_AT(HDR(bp));
    take_out(bp);

    if (whole - size >= SMALLEST) {
        STORE(HDR(bp), size, 1);
        STORE(FTR(bp), size, 1);

        char *rest = NEXT_BLOCK(bp);
        STORE(HDR(rest), whole - size, 0);
        STORE(FTR(rest), whole - size, 0);
        push(rest);
    } else {
        STORE(HDR(bp), whole, 1);
        STORE(FTR(bp), whole, 1);
    }
}

void *mm_malloc(size_t request)
{
    if (request == 0)
        return NULL;
    size_t size = adjust(request);

    char *bp = free_list;
    while (bp != NULL && SIZE_AT(HDR(bp)) < size)
        bp = SUCC(bp);

    if (bp == NULL)
        bp = extend(size > GROWTH ? size : GROWTH);
    if (bp == NULL)
        return NULL;

    place(bp, size);
    return bp;
}

void mm_free(void *bp)
{
    size_t size = SIZE_AT(HDR(bp));
    STORE(HDR(bp), size, 0);
    STORE(FTR(bp), size, 0);
    coalesce(bp);
}

void *mm_realloc(void *bp, size_t request)
{
    size_t size = SIZE_AT(HDR(bp));
    if (adjust(request) <= size)
        return bp;

    char *next = NEXT_BLOCK(bp);
    size_t joined = size + SIZE_AT(HDR(next));
    if (!USED_AT(HDR(next)) && joined >= adjust(request)) {
        take_out(next);
        STORE(HDR(bp), joined, 1);
        STORE(FTR(bp), joined, 1);
        return bp;
    }

    void *moved = mm_malloc(request);
    if (moved == NULL)
        return NULL;
    memcpy(moved, bp, size - DSIZE);
    mm_free(bp);
    return moved;
}
