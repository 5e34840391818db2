#include "infer.h"

void infer_shape(struct shape *shape, const struct code_map *map)
{
    *shape = (struct shape){shape->memory, shape->alignment, .was_inferred = true};
    infer_header(shape, map);
    if (!shape->header)
        return;
    infer_tags(shape, map);
    infer_lists(shape, map);
}
