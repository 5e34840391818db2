/* Numbers the ids of a trace file densely, however large and sparse they are. */
#ifndef DRIVER_IDS_H
#define DRIVER_IDS_H

#include <stdint.h>

enum id_state {
    ID_UNUSED,
    ID_LIVE,
    ID_FREED,
    ID_NULL, /* resized to 0, so it holds a NULL that may still be freed */
};

struct id_entry {
    uint64_t id;
    uint64_t size;
    uint32_t line; /* of the last change of state */
    uint32_t next; /* in the same bucket */
    enum id_state state;
};

/* Starts out zeroed. Entry 0 is never handed out. */
struct id_table {
    struct id_entry *entries;
    uint32_t *buckets;
    uint32_t count;
    uint32_t capacity;
};

/* The index of id's entry, which is added if it is new. */
uint32_t ids_intern(struct id_table *table, uint64_t id);
void ids_free(struct id_table *table);

#endif
