#include "links.h"

#include <string.h>

#include "driver/support/support.h"
#include "memlib.h"
#include "pattern.h"

static bool is_lower_half(uint32_t half)
{
    return half - (uint32_t)(uintptr_t)mem_heap_lo() < mem_heapsize();
}

static bool is_upper_half(uint32_t half)
{
    return half != 0 && half == (uint32_t)((uint64_t)(uintptr_t)mem_heap_lo() >> 32);
}

/*
 * Links at payload offsets 0 and 4 leave the upper half of the second at offset 8. What stands
 * before it, in little-endian order, depends on which was stored last and which was NULL.
 */
static bool shows_overlap(uint32_t header, uint32_t first, uint32_t second)
{
    if (is_lower_half(first))
        return is_lower_half(second) || is_upper_half(second);
    return first == 0 && (second == 0 || (is_lower_half(second) && header != 0));
}

static bool is_link_half(uint32_t half)
{
    return half == 0 || is_lower_half(half) || is_upper_half(half);
}

/* A free block of 16 bytes has room for two 4-byte links. Wider ones run over its footer. */
static bool shows_overflow(const uint32_t *words)
{
    return (words[0] & ~6U) == 16 && is_link_half(words[1]) && is_link_half(words[2]) &&
           is_link_half(words[3]);
}

/* Returns whether the range holds lower halves and no upper ones. */
static bool search(struct link_evidence *evidence, size_t start, size_t end)
{
    bool any_lower = false;
    bool any_upper = false;
    uint32_t words[4]; /* a header and what follows it */
    end = (size_t)smaller(end, mem_heapsize());
    for (size_t offset = start / 8 * 8 + 4; offset + sizeof words <= end; offset += 8) {
        memcpy(words, (const char *)mem_heap_lo() + offset, sizeof words);
        any_lower |= is_lower_half(words[0]) || is_lower_half(words[1]);
        any_upper |= is_upper_half(words[0]) || is_upper_half(words[1]);
        evidence->cramped |= shows_overflow(words) || (is_upper_half(words[3]) &&
                                                       shows_overlap(words[0], words[1], words[2]));
    }
    return any_lower && !any_upper;
}

void search_heap_for_links(struct link_evidence *evidence)
{
    evidence->only_halves = search(evidence, 0, PATTERN_LIMIT);
}

static void search_near(struct link_evidence *evidence, size_t offset)
{
    enum { REACH = 48 };
    search(evidence, offset > REACH ? offset - REACH : 0, offset + REACH);
}

void search_block_for_links(struct link_evidence *evidence, const unsigned char *payload,
                            size_t size)
{
    if (size == 0)
        return;
    size_t offset = (size_t)(payload - (const unsigned char *)mem_heap_lo());
    search_near(evidence, offset);
    search_near(evidence, offset + size);
}
