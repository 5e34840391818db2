/* Stands in for the handout's header. */
#include <stdbool.h>
#include <stddef.h>

#include "mm_prototypes.h"

#define ALIGNMENT 8
#define MAX_REQUEST_SIZE (1 << 30)
