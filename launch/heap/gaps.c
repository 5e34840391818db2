#include "gaps.h"

#include <string.h>

static size_t highest_bit(uint64_t word)
{
    return (size_t)(WORD_BITS - 1 - __builtin_clzll(word));
}

static size_t bitset_before(const struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number /= WORD_BITS) {
        uint64_t below = ((uint64_t)1 << number % WORD_BITS) - 1;
        uint64_t word = set->levels[level][number / WORD_BITS] & below;
        if (!word)
            continue;
        number = number / WORD_BITS * WORD_BITS + highest_bit(word);
        while (level-- > 0)
            number = number * WORD_BITS + highest_bit(set->levels[level][number]);
        return number;
    }
    return BITSET_NONE;
}

struct span occupancy_gap_at(const struct occupancy *occupancy, size_t offset)
{
    size_t last = bitset_before(&occupancy->lasts, offset >> occupancy->word_shift);
    size_t first = bitset_at_or_after(&occupancy->firsts, offset >> occupancy->word_shift);
    return (struct span){last == BITSET_NONE ? 0 : (last + 1) << occupancy->word_shift,
                         first == BITSET_NONE ? SIZE_MAX : first << occupancy->word_shift};
}

bool looks_like_long_copy(const struct ledger *ledger, struct live_block old,
                          const unsigned char *payload, size_t size)
{
    if (old.size == 0 || payload == old.payload)
        return false;
    size_t start = (size_t)(old.payload - ledger->heap);
    size_t neighbour = occupancy_gap_at(&ledger->occupancy, start).end;
    size_t distance = neighbour - start;
    return distance >= old.size && distance < size && size - distance >= sizeof(uint32_t) &&
           ledger->heap + neighbour != payload &&
           memcmp(payload + distance, ledger->heap + neighbour, sizeof(uint32_t)) == 0;
}
