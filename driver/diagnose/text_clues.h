/* The clues that come from the source and the compiler, and those that a function's lines share. */
#ifndef DRIVER_TEXT_CLUES_H
#define DRIVER_TEXT_CLUES_H

#include "clues.h"

/* The clues from the runs are there already. */
void add_text_clues(struct clues *clues, const struct code_map *map);

#endif
