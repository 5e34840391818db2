/* The core of a plain allocator with a 16-byte header. A test defines more() and the pair. */

#include <stddef.h>
#include <string.h>

enum { UNIT = 8 };

struct chunk {
    _Alignas(8) size_t size;
    _Alignas(8) struct chunk *next;
};

static struct chunk *spare;
static void *more(size_t bytes);

static void *take(size_t size)
{
    size = (size + UNIT - 1) / UNIT * UNIT;
    for (struct chunk **link = &spare; *link; link = &(*link)->next) {
        struct chunk *chunk = *link;
        if (chunk->size >= size) {
            *link = chunk->next;
            return chunk + 1;
        }
    }
    struct chunk *chunk = more(sizeof *chunk + size);
    if (!chunk || chunk == (void *)-1)
        return NULL;
    chunk->size = size;
    return chunk + 1;
}

static void give(void *payload)
{
    struct chunk *chunk = (struct chunk *)payload - 1;
    chunk->next = spare;
    spare = chunk;
}
