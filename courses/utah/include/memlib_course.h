/* Sizes and addresses are multiples of mem_pagesize(), or the call aborts. */
#include <stddef.h>

void *mem_map(size_t size); /* zeroed; NULL if there is no room */
void mem_unmap(void *start, size_t size);
int mem_is_mapped(void *start, size_t size);
void mem_reset(void);
size_t mem_mapped_size(void); /* what the course calls mem_heapsize */
