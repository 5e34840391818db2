/* The stages of infer_shape. Each tries a few guesses, and keeps those that the runs mostly bear
 * out. */
#ifndef DRIVER_INFER_H
#define DRIVER_INFER_H

#include "survey.h"

void infer_header(struct shape *shape, const struct code_map *map);
void infer_tags(struct shape *shape, const struct code_map *map);
void infer_lists(struct shape *shape, const struct code_map *map);

#endif
