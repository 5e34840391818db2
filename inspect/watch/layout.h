/*
 * How an allocator lays out its heap, as far as its runs bear that out. A block is known by the
 * offset of its payload, and its length is the distance to the next one's.
 */
#ifndef INSPECT_LAYOUT_H
#define INSPECT_LAYOUT_H

#include "code_map.h"
#include "launch/course/course.h"

enum { MAX_LINKS = 3, MAX_ROOTS = 24, MAX_NEIGHBOUR_BITS = 2, NO_LINK = -1 };

/* A tag's size is (value & mask) >> shift, times unit. */
struct size_code {
    uint32_t mask;
    unsigned shift, unit;
};

/* A bit in the word that lies back bytes before the payload. */
struct flag {
    unsigned back;
    uint32_t bit; /* 0 if there is no such flag */
    bool when_true;
};

struct neighbour_bit {
    enum { PREVIOUS_IS_USED, PREVIOUS_IS_SMALLEST } meaning;
    struct flag flag;
};

/* A word names the block at its value times unit, plus base; a pointer counts from the heap's
 * start. */
struct pointer_code {
    unsigned unit;
    int base;
    bool is_relative; /* to the block that holds it */
};

struct link {
    int offset; /* from the payload */
    unsigned width;
    struct pointer_code code;
    int inverse; /* the link that leads back, or NO_LINK */
};

/* A static that points at blocks, or the words before the first block. */
struct root {
    const struct variable *variable; /* NULL for those words */
    struct pointer_code code;
    bool holds_pointers; /* and not offsets */
    uint64_t non_links;  /* a bit for each of its first words that is no link, as a bitmap */
    bool wants_free;     /* it heads a list; otherwise any block will do, as for a rover */
};

struct layout {
    enum memory_model memory;
    unsigned alignment;
    bool was_inferred;
    bool is_confirmed; /* some heap with several live payloads was whole */

    unsigned header; /* how far before the payload; 0 if no layout fits */
    struct size_code size;
    unsigned overhead; /* the length that the size leaves out */
    unsigned lead;     /* how far before its payload a block starts, if that is before the header */
    struct flag used;
    size_t first;      /* block; 0 if it is not known */
    uint64_t smallest; /* length of a used block */

    unsigned footer; /* how far before the next payload; 0 for none */
    bool used_have_footers, footers_have_flag, smallest_has_footer;
    struct neighbour_bit neighbour_bits[MAX_NEIGHBOUR_BITS];

    struct link links[MAX_LINKS];
    unsigned link_count;
    int forward; /* the link that leads away from a list's head */
    struct root roots[MAX_ROOTS];
    unsigned root_count;
    bool lists_all, has_rings;
};

static inline uint64_t size_in(const struct layout *layout, uint32_t tag)
{
    return (uint64_t)((tag & layout->size.mask) >> layout->size.shift) * layout->size.unit;
}

/* Learns from all the runs on the tape. layout has its memory and its alignment. */
void infer_layout(struct layout *layout, const struct code_map *map);

#endif
