/* Size classes sorted by size, 4-byte tags on every block, and a realloc that splits and grows. */
#include <string.h>

#include "memlib.h"
#include "mm.h"

#define WSIZE 4
#define DSIZE 8
#define CLASSES 8
#define SMALLEST 24
#define GROWTH 2048

#define READ(p) (*(unsigned *)(p))
#define WRITE(p, value) (READ(p) = (unsigned)(value))
#define TAG(size, used) ((size) | (used))
#define READ_SIZE(p) (READ(p) & ~7U)
#define READ_USED(p) (READ(p) & 1)
#define HEADER(bp) ((char *)(bp)-WSIZE)
#define FOOTER(bp) ((char *)(bp) + READ_SIZE(HEADER(bp)) - DSIZE)
#define NEXT_BLOCK(bp) ((char *)(bp) + READ_SIZE(HEADER(bp)))
#define PREV_BLOCK(bp) ((char *)(bp)-READ_SIZE((char *)(bp)-DSIZE))
#define PREV_FREE(bp) (*(char **)(bp))
#define NEXT_FREE(bp) (*(char **)((char *)(bp) + DSIZE))

static char *lists[CLASSES];

static int class_of(size_t size)
{
    int rank = 0;
    while (rank < CLASSES - 1 && size > 32) {
        size /= 2;
        rank++;
    }
    return rank;
}

static void add_free(char *bp)
{
    size_t size = READ_SIZE(HEADER(bp));
    char *prev = NULL;
    char *next = lists[class_of(size)];

    while (next != NULL && READ_SIZE(HEADER(next)) < size) {
        prev = next;
        next = NEXT_FREE(next);
    }

    NEXT_FREE(bp) = next;
    PREV_FREE(bp) = prev;
    if (next != NULL)
        PREV_FREE(next) = bp;

    if (prev != NULL)
        NEXT_FREE(prev) = bp;
    else
        lists[class_of(size)] = bp;
}

static void remove_free(char *bp)
{
    int rank = class_of(READ_SIZE(HEADER(bp)));
    char *prev = PREV_FREE(bp);
    char *next = NEXT_FREE(bp);

    if (prev == NULL && next == NULL) {
        lists[rank] = NULL;
    } else if (prev == NULL) {
        /* the first of several */
        PREV_FREE(next) = NULL;
        lists[rank] = next;
    } else if (next == NULL) {
        /* the last of several */
        NEXT_FREE(prev) = NULL;
    } else {
        NEXT_FREE(prev) = next;
        PREV_FREE(next) = prev;
    }
}

static char *merge(char *bp)
{
    size_t prev_used = READ_USED(FOOTER(PREV_BLOCK(bp)));
    size_t next_used = READ_USED(HEADER(NEXT_BLOCK(bp)));
    size_t size = READ_SIZE(HEADER(bp));

    if (prev_used && !next_used) {
        remove_free(NEXT_BLOCK(bp));
        size += READ_SIZE(HEADER(NEXT_BLOCK(bp)));
        WRITE(HEADER(bp), TAG(size, 0));
        WRITE(FOOTER(bp), TAG(size, 0));
    }

    else if (!prev_used && next_used) {
        remove_free(PREV_BLOCK(bp));
        size += READ_SIZE(HEADER(PREV_BLOCK(bp)));
        WRITE(FOOTER(bp), TAG(size, 0));
        WRITE(HEADER(PREV_BLOCK(bp)), TAG(size, 0));
        bp = PREV_BLOCK(bp);
    }

    else if (!prev_used && !next_used) {
        remove_free(PREV_BLOCK(bp));
        remove_free(NEXT_BLOCK(bp));
        size += READ_SIZE(HEADER(PREV_BLOCK(bp))) + READ_SIZE(FOOTER(NEXT_BLOCK(bp)));
        WRITE(HEADER(PREV_BLOCK(bp)), TAG(size, 0));
        WRITE(FOOTER(NEXT_BLOCK(bp)), TAG(size, 0));
        bp = PREV_BLOCK(bp);
    }

    add_free(bp);
    return bp;
}

static char *more_heap(size_t size)
{
    char *bp;
    if ((bp = mem_sbrk((int)size)) == (void *)-1)
        return NULL;

    WRITE(HEADER(bp), TAG(size, 0));
    WRITE(FOOTER(bp), TAG(size, 0));
    WRITE(HEADER(NEXT_BLOCK(bp)), TAG(0, 1));

    return merge(bp);
}

int mm_init(void)
{
    for (int rank = 0; rank < CLASSES; rank++)
        lists[rank] = NULL;

    char *start = mem_sbrk(4 * WSIZE);
    if (start == (void *)-1)
        return -1;
    WRITE(start + WSIZE, TAG(DSIZE, 1));
    WRITE(start + 2 * WSIZE, TAG(DSIZE, 1));
    WRITE(start + 3 * WSIZE, TAG(0, 1));

    if (more_heap(GROWTH) == NULL)
        return -1;
    return 0;
}

static char *find_fit(size_t size)
{
    for (int rank = class_of(size); rank < CLASSES; rank++) {
        for (char *bp = lists[rank]; bp != NULL; bp = NEXT_FREE(bp)) {
            if (size <= READ_SIZE(HEADER(bp)))
                return bp;
        }
    }
    return NULL;
}

/* The block is on no list, and has whole bytes. */
static void trim(char *bp, size_t whole, size_t size)
{
    if (whole - size >= SMALLEST) {
        WRITE(HEADER(bp), TAG(size, 1));
        WRITE(FOOTER(bp), TAG(size, 1));

        bp = NEXT_BLOCK(bp);
        WRITE(HEADER(bp), TAG(whole - size, 0));
        WRITE(FOOTER(bp), TAG(whole - size, 0));
        merge(bp);
    } else {
        WRITE(HEADER(bp), TAG(whole, 1));
        WRITE(FOOTER(bp), TAG(whole, 1));
    }
}

void *mm_malloc(size_t request)
{
    size_t size = SMALLEST;
    if (request > SMALLEST - DSIZE)
        size = (request + DSIZE + 7) & ~7U;

    char *bp = find_fit(size);
    if (bp == NULL && (bp = more_heap(size > GROWTH ? size : GROWTH)) == NULL)
        return NULL;

    remove_free(bp);
    trim(bp, READ_SIZE(HEADER(bp)), size);
    return bp;
}

void mm_free(void *bp)
{
    size_t size = READ_SIZE(HEADER(bp));

    WRITE(HEADER(bp), TAG(size, 0));
    WRITE(FOOTER(bp), TAG(size, 0));
    merge(bp);
}

void *mm_realloc(void *bp, size_t request)
{
    size_t old_size = READ_SIZE(HEADER(bp));
    size_t new_size = (request + 2 * DSIZE + SMALLEST) & ~7U;
    char *next = NEXT_BLOCK(bp);
    size_t whole = old_size + READ_SIZE(HEADER(next));

    if (!READ_USED(HEADER(next)) && whole >= new_size) {
        remove_free(next);
        trim(bp, whole, new_size);
        return bp;
    }

    void *moved = mm_malloc(request);
    if (moved == NULL)
        return NULL;

    size_t length = old_size - DSIZE;
    if (request < length)
        length = request;
    memcpy(moved, bp, length);
    mm_free(bp);
    return moved;
}
