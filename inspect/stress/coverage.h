/* Follows the branches and comparisons of a guided build. In any other build it sees nothing. */
#ifndef INSPECT_COVERAGE_H
#define INSPECT_COVERAGE_H

#include "search.h"

/* Also lists the blocks of the allocator's code, the first time. */
void coverage_open(struct search *search, bool is_guided);

/* A call that takes more branches than it is given hangs, and ends the process. */
void coverage_begin_call(uint64_t branches);

/* Whether that call did anything new for its kind. Its branches are charged to the task. */
bool coverage_end_call(enum request_kind kind);

#endif
