/* A source file that holds many edits at once, any one of which a run can switch on. */
#ifndef INSPECT_EDITED_SOURCE_H
#define INSPECT_EDITED_SOURCE_H

#include "edits.h"

/*
 * The edits get the numbers from first_number on. One of a macro is made in each statement that
 * uses it and is wanted, which is told by index. launch/build/compile.c drops those that do not
 * compile.
 */
void write_edited_source(const char *path, const struct code_map *map, const struct edits *edits,
                         uint32_t first_number, const bool *is_wanted);

#endif
