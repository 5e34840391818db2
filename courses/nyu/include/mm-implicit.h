/* Stands in for the header of the lab's first part, which fixes the chunk and its functions. */
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t size, allocated;
} header_t;

header_t *first_fit(size_t chunk_size), *ask_os_for_chunk(size_t chunk_size);
header_t *next_chunk(header_t *chunk), *payload2header(void *payload);
void init_chunk(header_t *chunk, size_t chunk_size, bool allocated);
void split(header_t *chunk, size_t chunk_size), coalesce(header_t *chunk);
