/*
 * Evidence of 8-byte pointers in room meant for 4-byte ones. It is only sound while the heap lies
 * at an address whose two halves cannot be mistaken for sizes.
 */
#ifndef DRIVER_LINKS_H
#define DRIVER_LINKS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Such an address. It means nothing at 32 bits. */
static const uintptr_t TELLTALE_HEAP = (uintptr_t)UINT64_C(0x5A5D50000000);

struct link_evidence {
    bool cramped;     /* two pointers were stored with less than 8 bytes for each */
    bool only_halves; /* the heap holds lower halves of pointers, and no upper half at all */
};

/* These add what the heap shows now: all of it, or the few words around a block's ends, where a
 * request has just stored links that are soon overwritten. */
void search_heap_for_links(struct link_evidence *evidence);
void search_block_for_links(struct link_evidence *evidence, const unsigned char *payload,
                            size_t size);

#endif
