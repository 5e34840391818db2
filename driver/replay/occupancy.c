#include "occupancy.h"

enum { WORD = 8 };

void occupancy_init(struct occupancy *occupancy, size_t heap_limit)
{
    bitset_init(&occupancy->firsts, heap_limit / WORD + 1);
    bitset_init(&occupancy->lasts, heap_limit / WORD + 1);
}

void occupancy_free(struct occupancy *occupancy)
{
    bitset_free(&occupancy->firsts);
    bitset_free(&occupancy->lasts);
}

void occupancy_add(struct occupancy *occupancy, struct span payload)
{
    bitset_add(&occupancy->firsts, payload.start / WORD);
    bitset_add(&occupancy->lasts, (payload.end - 1) / WORD);
}

void occupancy_remove(struct occupancy *occupancy, struct span payload)
{
    bitset_remove(&occupancy->firsts, payload.start / WORD);
    bitset_remove(&occupancy->lasts, (payload.end - 1) / WORD);
}

/* Either a payload starts inside this one, or one ends ahead without having started. */
bool occupancy_overlaps(const struct occupancy *occupancy, struct span payload)
{
    size_t next_first = bitset_at_or_after(&occupancy->firsts, payload.start / WORD);
    return next_first <= (payload.end - 1) / WORD ||
           bitset_at_or_after(&occupancy->lasts, payload.start / WORD) < next_first;
}

struct span occupancy_gap_at(const struct occupancy *occupancy, size_t offset)
{
    size_t last = bitset_before(&occupancy->lasts, offset / WORD);
    size_t first = bitset_at_or_after(&occupancy->firsts, offset / WORD);
    return (struct span){last == BITSET_NONE ? 0 : (last + 1) * WORD,
                         first == BITSET_NONE ? SIZE_MAX : first * WORD};
}

void occupancy_prefetch(const struct occupancy *occupancy, size_t offset)
{
    __builtin_prefetch(&occupancy->firsts.levels[0][offset / WORD / 64]);
    __builtin_prefetch(&occupancy->lasts.levels[0][offset / WORD / 64]);
}
