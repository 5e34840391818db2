/* What every variant shares: mm_calloc, the checker's report, and growing the heap. */
#ifndef VARIANTS_COMMON_H
#define VARIANTS_COMMON_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "config.h"
#include "memlib.h"
#include "mm.h"

/* unit is a power of two. */
static inline size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) & ~(unit - 1);
}

/* Adds bytes to the heap and returns the first, or NULL. The older editions' step is an int. */
static inline char *extend_heap(size_t bytes)
{
    char *start = bytes <= INT_MAX ? mem_sbrk((int)bytes) : (void *)-1;
    return start == (void *)-1 ? NULL : start;
}

void *mm_calloc(size_t count, size_t size)
{
    if (size != 0 && count > SIZE_MAX / size)
        return NULL;
    void *payload = mm_malloc(count * size);
    return payload ? memset(payload, 0, count * size) : NULL;
}

/* A checker's finding. */
struct verdict {
    const char *broken; /* what is wrong, or NULL if nothing is */
    const void *where;
};

static const struct verdict SOUND = {NULL, NULL};

static inline struct verdict broken(const char *what, const void *where)
{
    return (struct verdict){what, where};
}

/*
 * A set of blocks, summed up so that two sets can be compared without any memory: say the free
 * blocks that a walk over the heap meets, and those that the lists hold.
 */
struct census {
    size_t count;
    uint64_t fingerprint;
};

static inline void census_add(struct census *census, const void *block)
{
    uint64_t scrambled = (uint64_t)(uintptr_t)block * 0x9E3779B97F4A7C15U;
    census->count++;
    census->fingerprint += scrambled ^ (scrambled >> 29);
}

static inline bool census_equal(struct census a, struct census b)
{
    return a.count == b.count && a.fingerprint == b.fingerprint;
}

/* Each variant supplies this. It must end, and not crash, whatever the heap holds. */
static struct verdict check_heap(void);

bool mm_checkheap(int line)
{
    struct verdict verdict = check_heap();
    if (verdict.broken)
        fprintf(stderr, "mm_checkheap (line %d): %s, at heap offset %td\n", line, verdict.broken,
                (ptrdiff_t)((uintptr_t)verdict.where - (uintptr_t)mem_heap_lo()));
    return !verdict.broken;
}

#endif
