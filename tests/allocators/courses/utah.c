/* Maps pages for each block, and gives them back. */
#include "memlib.h"
#include "mm.h"

enum { HEADER = 16 };

int mm_init(void)
{
    return mem_heapsize() == 0 ? 0 : -1;
}

void *mm_malloc(size_t size)
{
    size_t pages = (size + HEADER + mem_pagesize() - 1) / mem_pagesize();
    char *block = mem_map(pages * mem_pagesize());
    if (!block || *(size_t *)block != 0)
        return NULL;
    *(size_t *)block = pages * mem_pagesize();
    return block + HEADER;
}

void mm_free(void *payload)
{
    char *block = (char *)payload - HEADER;
    mem_unmap(block, *(size_t *)block);
}
