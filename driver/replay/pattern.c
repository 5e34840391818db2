#include "pattern.h"

#include <string.h>

enum { WORD = sizeof(uint64_t) };

/* Each byte has its top bit set, so that zeros and small sizes never pass for the pattern. */
static uint64_t pattern_word(uint32_t seed, size_t offset)
{
    uint64_t mixed =
        (seed + UINT64_C(1)) * 0x9E3779B97F4A7C15U + offset / WORD * 0x2545F4914F6CDD1DU;
    return mixed | 0x8080808080808080U;
}

unsigned char pattern_byte(uint32_t seed, size_t offset)
{
    uint64_t word = pattern_word(seed, offset);
    return ((const unsigned char *)&word)[offset % WORD];
}

void pattern_fill(unsigned char *payload, uint32_t seed, size_t start, size_t end)
{
    size_t offset = start;
    for (; offset < end && offset % WORD != 0; offset++)
        payload[offset] = pattern_byte(seed, offset);
    for (; offset + WORD <= end; offset += WORD) {
        uint64_t word = pattern_word(seed, offset);
        memcpy(payload + offset, &word, WORD);
    }
    for (; offset < end; offset++)
        payload[offset] = pattern_byte(seed, offset);
}

static uint64_t word_at(const unsigned char *memory)
{
    uint64_t word;
    memcpy(&word, memory, WORD);
    return word;
}

size_t pattern_compare(const unsigned char *payload, uint32_t seed, size_t start, size_t end)
{
    size_t offset = start - start % WORD;
    while (offset + WORD <= end && word_at(payload + offset) == pattern_word(seed, offset))
        offset += WORD;
    for (; offset < end; offset++)
        if (payload[offset] != pattern_byte(seed, offset))
            return offset;
    return PATTERN_INTACT;
}

size_t pattern_compare_byte(const unsigned char *memory, unsigned char byte, size_t start,
                            size_t end)
{
    size_t offset = start;
    while (offset + WORD <= end && word_at(memory + offset) == byte * (UINT64_MAX / UINT8_MAX))
        offset += WORD;
    for (; offset < end; offset++)
        if (memory[offset] != byte)
            return offset;
    return PATTERN_INTACT;
}
