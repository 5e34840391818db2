/* The names that the course's header has. Payloads are aligned to a two-row (16-byte) boundary. */
#include <stddef.h>

typedef struct sf_block {
    size_t header;
    struct sf_block *next;
} sf_block;

sf_block sf_free_list_heads[4];
int sf_errno;

#define PAGE_SZ ((size_t)2048)

void *sf_mem_start(void);
void *sf_mem_end(void);
void *sf_mem_grow(void);
size_t sf_magic(void);
