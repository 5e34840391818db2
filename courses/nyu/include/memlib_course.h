#include <stdbool.h>
#include <stddef.h>

#define ALIGNMENT 16

size_t align(size_t size); /* rounds up */
bool is_aligned(char *address);
