#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* mremap */
#endif

#include "mapped.h"

#include <errno.h>
#include <stdint.h>
#include <sys/mman.h>

#include "memlib.h"

/* Stands right before the payload. */
struct mapping {
    size_t lead; /* from the start of the mapping to the payload */
    size_t length;
};

static const struct mapping *mapping_of(const void *payload)
{
    return (const struct mapping *)payload - 1;
}

/* 0 if no object can be that large. */
static size_t length_for(size_t size, size_t lead)
{
    size_t page = mem_pagesize();
    if (lead > PTRDIFF_MAX - page || size > PTRDIFF_MAX - page - lead)
        return 0;
    return (size + lead + page - 1) / page * page;
}

static void *describe(char *start, struct mapping mapping)
{
    struct mapping *payload = (struct mapping *)(start + mapping.lead);
    payload[-1] = mapping;
    return payload;
}

void *mapped_allocate(size_t size, size_t alignment)
{
    size_t length = length_for(size, alignment);
    char *start = mmap(NULL, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    return describe(start, (struct mapping){alignment - (uintptr_t)start % alignment, length});
}

void mapped_free(void *payload)
{
    int saved = errno;
    munmap((char *)payload - mapping_of(payload)->lead, mapping_of(payload)->length);
    errno = saved;
}

void *mapped_resize(void *payload, size_t size)
{
    struct mapping old = *mapping_of(payload);
    size_t length = length_for(size, old.lead);
    if (length == old.length || length == 0)
        return length ? payload : NULL;
    char *start = mremap((char *)payload - old.lead, old.length, length, MREMAP_MAYMOVE);
    return start == MAP_FAILED ? NULL : describe(start, (struct mapping){old.lead, length});
}

size_t mapped_usable_size(const void *payload)
{
    return mapping_of(payload)->length - mapping_of(payload)->lead;
}
