#include "occupancy.h"

static size_t word_of(const struct occupancy *occupancy, size_t offset)
{
    return offset >> occupancy->word_shift;
}

void occupancy_init(struct occupancy *occupancy, size_t heap_limit, unsigned alignment)
{
    occupancy->word_shift = (unsigned)__builtin_ctz(alignment | 8);
    bitset_init(&occupancy->firsts, word_of(occupancy, heap_limit) + 1);
    bitset_init(&occupancy->lasts, word_of(occupancy, heap_limit) + 1);
}

void occupancy_free(struct occupancy *occupancy)
{
    bitset_free(&occupancy->firsts);
    bitset_free(&occupancy->lasts);
}

void occupancy_add(struct occupancy *occupancy, struct span payload)
{
    bitset_add(&occupancy->firsts, word_of(occupancy, payload.start));
    bitset_add(&occupancy->lasts, word_of(occupancy, payload.end - 1));
}

void occupancy_remove(struct occupancy *occupancy, struct span payload)
{
    bitset_remove(&occupancy->firsts, word_of(occupancy, payload.start));
    bitset_remove(&occupancy->lasts, word_of(occupancy, payload.end - 1));
}

/* Either a payload starts inside this one, or one ends ahead without having started. */
bool occupancy_overlaps(const struct occupancy *occupancy, struct span payload)
{
    size_t next_first = bitset_at_or_after(&occupancy->firsts, word_of(occupancy, payload.start));
    return next_first <= word_of(occupancy, payload.end - 1) ||
           bitset_at_or_after(&occupancy->lasts, word_of(occupancy, payload.start)) < next_first;
}

struct span occupancy_gap_at(const struct occupancy *occupancy, size_t offset)
{
    size_t last = bitset_before(&occupancy->lasts, word_of(occupancy, offset));
    size_t first = bitset_at_or_after(&occupancy->firsts, word_of(occupancy, offset));
    return (struct span){last == BITSET_NONE ? 0 : (last + 1) << occupancy->word_shift,
                         first == BITSET_NONE ? SIZE_MAX : first << occupancy->word_shift};
}

void occupancy_prefetch(const struct occupancy *occupancy, size_t offset)
{
    __builtin_prefetch(&occupancy->firsts.levels[0][word_of(occupancy, offset) / 64]);
    __builtin_prefetch(&occupancy->lasts.levels[0][word_of(occupancy, offset) / 64]);
}
