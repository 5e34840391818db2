#include "ids.h"

#include <stdlib.h>

#include "driver/support/support.h"

/* Neighbouring ids get neighbouring buckets, which spares the cache on the usual dense trace. */
static uint32_t *bucket_of(const struct id_table *table, uint64_t id)
{
    uint64_t mixed = (id >> 10) * 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 32) * 0x9E3779B97F4A7C15U;
    return &table->buckets[(id + (mixed >> 32)) & (table->capacity - 1)];
}

static void link_entry(struct id_table *table, uint32_t index)
{
    uint32_t *bucket = bucket_of(table, table->entries[index].id);
    table->entries[index].next = *bucket;
    *bucket = index;
}

static void grow(struct id_table *table)
{
    if (table->capacity > UINT32_MAX / 2)
        die("a trace may have at most 2^31 ids");
    table->capacity = table->capacity ? 2 * table->capacity : 64;
    table->entries = resize_array(table->entries, table->capacity, sizeof *table->entries);
    free(table->buckets);
    table->buckets = new_array(table->capacity, sizeof *table->buckets);
    for (uint32_t index = 1; index <= table->count; index++)
        link_entry(table, index);
}

uint32_t ids_intern(struct id_table *table, uint64_t id)
{
    if (table->count + 1 >= table->capacity)
        grow(table);
    for (uint32_t index = *bucket_of(table, id); index; index = table->entries[index].next)
        if (table->entries[index].id == id)
            return index;
    table->entries[++table->count] = (struct id_entry){.id = id};
    link_entry(table, table->count);
    return table->count;
}

void ids_free(struct id_table *table)
{
    free(table->entries);
    free(table->buckets);
}
