/* Size classes with a struct for the block and a function for every step, as in the 2016 edition.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

typedef uint64_t word;

struct chunk {
    word header;
    struct chunk *next, *prev;
};

enum { CLASSES = 10, SMALLEST = 32 };
static const size_t wsize = sizeof(word);
static const size_t dsize = 2 * sizeof(word);

static struct chunk *classes[CLASSES];

static size_t chunk_size(const struct chunk *chunk)
{
    return (size_t)chunk->header & ~(size_t)15;
}

static bool is_used(const struct chunk *chunk)
{
    return chunk->header & 1;
}

static bool follows_used(const struct chunk *chunk)
{
    return chunk->header & 2;
}

static struct chunk *next_chunk(struct chunk *chunk)
{
    return (struct chunk *)((char *)chunk + chunk_size(chunk));
}

static struct chunk *prev_chunk(struct chunk *chunk)
{
    word tag = *(&chunk->header - 1);
    return (struct chunk *)((char *)chunk - (tag & ~(word)15));
}

static void set_header(struct chunk *chunk, size_t size, bool used, bool after_used)
{
    chunk->header = size | used | (word)after_used << 1;
}

static void set_footer(struct chunk *chunk, size_t size, bool used, bool after_used)
{
    word *tag = (word *)((char *)chunk + size - wsize);
    *tag = size | used | (word)after_used << 1;
}

static void tell_next(struct chunk *chunk, bool used)
{
    struct chunk *after = next_chunk(chunk);
    set_header(after, chunk_size(after), is_used(after), used);
}

static size_t class_for(size_t size)
{
    size_t index = 0;
    while (index < CLASSES - 1 && size > (size_t)SMALLEST << index)
        index++;
    return index;
}

/* Each list is a ring. */
static void ring_insert(struct chunk *chunk)
{
    struct chunk **ring = &classes[class_for(chunk_size(chunk))];
    if (*ring == NULL) {
        chunk->next = chunk;
        chunk->prev = chunk;
        *ring = chunk;
        return;
    }

    chunk->next = *ring;
    chunk->prev = (*ring)->prev;
    chunk->prev->next = chunk;
    chunk->next->prev = chunk;
}

static void ring_remove(struct chunk *chunk)
{
    struct chunk **ring = &classes[class_for(chunk_size(chunk))];
    if (chunk->next == chunk) {
        *ring = NULL;
        return;
    }

    chunk->prev->next = chunk->next;
    chunk->next->prev = chunk->prev;
    if (*ring == chunk)
        *ring = chunk->next;
}

static struct chunk *join_neighbours(struct chunk *chunk)
{
    size_t size = chunk_size(chunk);
    struct chunk *after = next_chunk(chunk);

    if (!is_used(after)) {
        ring_remove(after);
        size += chunk_size(after);
    }

    if (!follows_used(chunk)) {
        chunk = prev_chunk(chunk);
        ring_remove(chunk);
        size += chunk_size(chunk);
    }

    set_header(chunk, size, false, true);
    set_footer(chunk, size, false, true);
    tell_next(chunk, false);
    ring_insert(chunk);
    return chunk;
}

static struct chunk *add_memory(size_t size)
{
    char *start = mem_sbrk((intptr_t)size);
    if (start == (void *)-1)
        return NULL;

    struct chunk *chunk = (struct chunk *)(start - wsize);
    set_header(chunk, size, false, follows_used(chunk));
    set_header(next_chunk(chunk), 0, true, false);
    return join_neighbours(chunk);
}

bool mm_init(void)
{
    char *start = mem_sbrk((intptr_t)dsize);
    if (start == (void *)-1)
        return false;

    set_header((struct chunk *)(start + wsize), 0, true, true);
    memset(classes, 0, sizeof classes);
    return add_memory(4096) != NULL;
}

static struct chunk *first_fit(size_t size)
{
    for (size_t index = class_for(size); index < CLASSES; index++) {
        struct chunk *chunk = classes[index];
        while (chunk != NULL) {
            if (chunk_size(chunk) >= size)
                return chunk;
            chunk = chunk->next == classes[index] ? NULL : chunk->next;
        }
    }
    return NULL;
}

static void cut(struct chunk *chunk, size_t size)
{
    size_t whole = chunk_size(chunk);

    if (whole - size >= SMALLEST) {
        set_header(chunk, size, true, true);

        struct chunk *rest = next_chunk(chunk);
        set_header(rest, whole - size, false, true);
        set_footer(rest, whole - size, false, true);
        ring_insert(rest);
    } else {
        set_header(chunk, whole, true, true);
        tell_next(chunk, true);
    }
}

void *mm_malloc(size_t request)
{
    if (request == 0)
        return NULL;

    size_t size = (request + wsize + 15) / 16 * 16;
    if (size < SMALLEST)
        size = SMALLEST;

    struct chunk *chunk = first_fit(size);
    if (chunk == NULL) {
        chunk = add_memory(size > 4096 ? size : 4096);
        if (chunk == NULL)
            return NULL;
    }

    ring_remove(chunk);
    cut(chunk, size);
    return (char *)chunk + wsize;
}

void mm_free(void *payload)
{
    if (payload != NULL)
        join_neighbours((struct chunk *)((char *)payload - wsize));
}

void *mm_realloc(void *payload, size_t request)
{
    struct chunk *chunk = (struct chunk *)((char *)payload - wsize);
    void *moved = mm_malloc(request);
    if (moved == NULL)
        return NULL;

    size_t length = chunk_size(chunk) - wsize;
    memcpy(moved, payload, length < request ? length : request);
    mm_free(payload);
    return moved;
}
