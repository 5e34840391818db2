/* The stages of infer_layout. Each tries a few guesses, and keeps those that the runs mostly bear
 * out. */
#ifndef INSPECT_INFER_H
#define INSPECT_INFER_H

#include "ballot.h"

void infer_header(struct layout *layout, const struct code_map *map);
void infer_tags(struct layout *layout, const struct code_map *map);
void infer_lists(struct layout *layout, const struct code_map *map);

#endif
