/* Stands in for the handout's header. */
#include <stdint.h>
#include <stdlib.h>

#define PAGESIZE 4096

/* Like sbrk, but NULL for more than 16 pages. */
void *csbrk(intptr_t step);
