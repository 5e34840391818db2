/* Finds the line at which the file's own heap checker rejected a heap, or stopped. */
#ifndef INSPECT_REJECTION_H
#define INSPECT_REJECTION_H

#include "inspect/watch/code_map.h"

/* The run has failed in the checker, or by its verdict. NULL if no line is known. */
const struct statement *rejecting_statement(const struct code_map *map, const struct tape_run *run);

#endif
