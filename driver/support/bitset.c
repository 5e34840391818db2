#include "bitset.h"

#include "support.h"

enum { WORD_BITS = 64 };

static uint64_t bit(size_t number)
{
    return (uint64_t)1 << number % WORD_BITS;
}

void bitset_init(struct bitset *set, size_t largest)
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

void bitset_free(struct bitset *set)
{
    unmap_pages(set->levels[0], set->word_count * sizeof(uint64_t));
}

void bitset_add(struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number /= WORD_BITS) {
        uint64_t before = set->levels[level][number / WORD_BITS];
        set->levels[level][number / WORD_BITS] = before | bit(number);
        if (before != 0)
            return;
    }
}

void bitset_remove(struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number /= WORD_BITS) {
        set->levels[level][number / WORD_BITS] &= ~bit(number);
        if (set->levels[level][number / WORD_BITS] != 0)
            return;
    }
}

static size_t lowest(uint64_t word)
{
    return (size_t)__builtin_ctzll(word);
}

static size_t highest(uint64_t word)
{
    return (size_t)(WORD_BITS - 1 - __builtin_clzll(word));
}

/* Follows the chosen bit of word number index down to a member. */
static size_t descend(const struct bitset *set, unsigned level, size_t index, uint64_t word,
                      size_t (*choose)(uint64_t))
{
    size_t number = index * WORD_BITS + choose(word);
    while (level-- > 0)
        number = number * WORD_BITS + choose(set->levels[level][number]);
    return number;
}

size_t bitset_at_or_after(const struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number = number / WORD_BITS + 1) {
        uint64_t word = set->levels[level][number / WORD_BITS] & ~(bit(number) - 1);
        if (word)
            return descend(set, level, number / WORD_BITS, word, lowest);
    }
    return BITSET_NONE;
}

size_t bitset_before(const struct bitset *set, size_t number)
{
    for (unsigned level = 0; level < set->depth; level++, number /= WORD_BITS) {
        uint64_t word = set->levels[level][number / WORD_BITS] & (bit(number) - 1);
        if (word)
            return descend(set, level, number / WORD_BITS, word, highest);
    }
    return BITSET_NONE;
}
