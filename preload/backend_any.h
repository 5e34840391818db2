/*
 * Any allocator, through the lab's interface alone. That tells no sizes and may align to just 8,
 * so each payload is placed inside a larger block, behind a prefix.
 */
#ifndef PRELOAD_BACKEND_ANY_H
#define PRELOAD_BACKEND_ANY_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(MM_INIT_RETURNS_BOOL)
bool mm_init(void);

static bool backend_init(void)
{
    return mm_init();
}
#else
int mm_init(void **empty_list); /* most take nothing; see launch/subject/subject.c */

static bool backend_init(void)
{
    static void *empty_list;
    return mm_init(&empty_list) >= 0;
}
#endif

void *mm_malloc(size_t size);
void mm_free(void *payload);
__attribute__((weak)) void *mm_realloc(void *payload, size_t size);

struct prefix {
    uint32_t lead; /* from the start of the allocator's block to the payload */
    uint32_t size;
};

static struct prefix *prefix_of(void *payload)
{
    return (struct prefix *)payload - 1;
}

/* At most alignment, since the block is aligned to 8, which is the size of the prefix. */
static uint32_t lead_in(const char *block, size_t alignment)
{
    return (uint32_t)(alignment - (uintptr_t)block % alignment);
}

static void *add_prefix(char *block, uint32_t lead, size_t size)
{
    *prefix_of(block + lead) = (struct prefix){lead, (uint32_t)size};
    return block + lead;
}

static inline void *backend_try_malloc(size_t size)
{
    (void)size;
    return NULL;
}

static inline bool backend_try_free(void *payload)
{
    (void)payload;
    return false;
}

static void *backend_allocate(size_t size, size_t alignment)
{
    char *block = mm_malloc(size + alignment);
    return block ? add_prefix(block, lead_in(block, alignment), size) : NULL;
}

static void backend_free(void *payload)
{
    mm_free((char *)payload - prefix_of(payload)->lead);
}

/* NULL leaves it to the caller to allocate, copy and free. */
static void *backend_resize(void *payload, size_t size)
{
    enum { USUAL_ALIGNMENT = 16 };
    struct prefix old = *prefix_of(payload);
    if (!mm_realloc || old.lead > USUAL_ALIGNMENT)
        return NULL;
    char *block = mm_realloc((char *)payload - old.lead, size + USUAL_ALIGNMENT);
    if (!block)
        return NULL;
    uint32_t lead = lead_in(block, USUAL_ALIGNMENT);
    if (lead != old.lead)
        memmove(block + lead, block + old.lead, size < old.size ? size : old.size);
    return add_prefix(block, lead, size);
}

/* The interface does not tell which space is free. */
static void backend_release_space(void)
{
}

static size_t backend_usable_size(void *payload)
{
    return prefix_of(payload)->size;
}

#endif
