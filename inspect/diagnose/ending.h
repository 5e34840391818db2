/* What a failure shows by itself, with no layout. */
#ifndef INSPECT_ENDING_H
#define INSPECT_ENDING_H

#include "fault.h"

/* The last event of that kind in that range whose bytes include the address, or NO_EVENT. */
uint32_t last_covering(const struct history *history, enum event_kind kind, uint64_t address,
                       uint32_t from, uint32_t end);

/* The history and the path are at the end of the step that failed. */
struct fault explain_failure(const struct history *history, const struct path *path,
                             const struct failure *failure);

/* A call of libc leaves no event, so only the stack knows of it. NULL if that has no statement. */
const struct statement *innermost_frame(const struct code_map *map, const struct failure *failure);

#endif
