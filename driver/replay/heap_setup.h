/* Gives a replay its heap: the simulated one, the allocator's own array, or a sparse one. */
#ifndef DRIVER_HEAP_SETUP_H
#define DRIVER_HEAP_SETUP_H

#include "check.h"

/* Dies if it cannot. */
void set_up_heap(const struct check_plan *plan);

#endif
