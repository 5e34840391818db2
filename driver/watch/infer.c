#include "infer.h"

void infer_layout(struct layout *layout, const struct code_map *map)
{
    *layout = (struct layout){layout->memory, layout->alignment, .was_inferred = true};
    infer_header(layout, map);
    if (!layout->header)
        return;
    infer_tags(layout, map);
    infer_lists(layout, map);
}
