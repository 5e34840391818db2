/* The faults that one load or store shows as it happens. */
#ifndef INSPECT_ACCESSES_H
#define INSPECT_ACCESSES_H

#include "fault.h"

/* The event is about to be applied. */
struct fault check_access(const struct history *history, enum memory_model memory, uint32_t event);

/* The event is the source of a copy. */
bool copies_beyond(const struct history *history, uint32_t event);

#endif
