#include "occupancy.h"

#include "driver/support/support.h"

static uint64_t bit(size_t number)
{
    return (uint64_t)1 << number % WORD_BITS;
}

static void bitset_init(struct bitset *set, size_t largest)
{
    size_t starts[BITSET_MAX_LEVELS];
    *set = (struct bitset){0};
    do {
        largest /= WORD_BITS;
        starts[set->depth++] = set->word_count;
        set->word_count += largest + 2; /* a search may look at the word after the last */
    } while (largest > 0);
    uint64_t *words = map_pages(set->word_count * sizeof *words, PAGES_PRIVATE);
    for (unsigned level = 0; level < set->depth; level++)
        set->levels[level] = words + starts[level];
}

static void bitset_free(struct bitset *set)
{
    unmap_pages(set->levels[0], set->word_count * sizeof(uint64_t));
}

static void bitset_add(struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number /= WORD_BITS) {
        uint64_t before = set->levels[level][number / WORD_BITS];
        set->levels[level][number / WORD_BITS] = before | bit(number);
        if (before != 0)
            return;
    }
}

static void bitset_remove(struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number /= WORD_BITS) {
        set->levels[level][number / WORD_BITS] &= ~bit(number);
        if (set->levels[level][number / WORD_BITS] != 0)
            return;
    }
}

/* Follows the lowest bit of word number index down to a member. */
static size_t descend(const struct bitset *set, unsigned level, size_t index, uint64_t word)
{
    size_t number = index * WORD_BITS + (size_t)__builtin_ctzll(word);
    while (level-- > 0)
        number = number * WORD_BITS + (size_t)__builtin_ctzll(set->levels[level][number]);
    return number;
}

size_t bitset_at_or_after(const struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number = number / WORD_BITS + 1) {
        uint64_t word = set->levels[level][number / WORD_BITS] & ~(bit(number) - 1);
        if (word)
            return descend(set, level, number / WORD_BITS, word);
    }
    return BITSET_NONE;
}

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

void occupancy_prefetch(const struct occupancy *occupancy, size_t offset)
{
    __builtin_prefetch(&occupancy->firsts.levels[0][word_of(occupancy, offset) / 64]);
    __builtin_prefetch(&occupancy->lasts.levels[0][word_of(occupancy, offset) / 64]);
}
