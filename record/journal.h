/* Writes the requests of this process to its spool, in one order for all threads. */
#ifndef RECORD_JOURNAL_H
#define RECORD_JOURNAL_H

#include <stdbool.h>
#include <stdint.h>

/* What the journal needs to know of a live block. */
struct entry {
    uint64_t size;
    uint32_t id;
    uint32_t process; /* a block inherited across fork is not in this process's trace */
};

/* Finds the spool folder. Call it once, before the others. It may allocate. */
void journal_locate(void);

/* Starts the trace if that has not happened yet. */
void journal_touch(void);

/* Whether the entry is one of this process's trace. */
bool journal_knows(const struct entry *entry);

/* Records a new block, or with old the resizing of one. These leave errno alone. */
struct entry journal_allocate(const struct entry *old, uint64_t size);
void journal_free(const struct entry *entry);

#endif
