/* The bytes that the driver keeps in payloads, different for each block and each offset. */
#ifndef DRIVER_PATTERN_H
#define DRIVER_PATTERN_H

#include <stddef.h>
#include <stdint.h>

/* Only this much of a block is filled and checked, so that a huge one costs no real memory. */
enum { PATTERN_LIMIT = 64 << 20 };
static const size_t PATTERN_INTACT = SIZE_MAX;

unsigned char pattern_byte(uint32_t seed, size_t offset);

/* These work on the offsets from start up to, but not including, end. */
void pattern_fill(unsigned char *payload, uint32_t seed, size_t start, size_t end);
/* The first offset that differs, or PATTERN_INTACT. */
size_t pattern_compare(const unsigned char *payload, uint32_t seed, size_t start, size_t end);
/* The same for memory that should hold one byte throughout. */
size_t pattern_compare_byte(const unsigned char *memory, unsigned char byte, size_t start,
                            size_t end);

#endif
