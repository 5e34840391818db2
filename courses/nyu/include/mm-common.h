/* Stands in for the handout's header. */
#include "heap_info.h"
#include "mm_prototypes.h"
