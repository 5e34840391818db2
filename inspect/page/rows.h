/* Blocks, stores and roots as the short JSON lists that web/data.js reads. */
#ifndef INSPECT_ROWS_H
#define INSPECT_ROWS_H

#include "code.h"
#include "inspect/diagnose/steps.h"
#include "launch/support/words.h"
#include "playback.h"

/* It has no padding, so two can be compared as bytes. */
struct block_row {
    int64_t start, length, flags, owner, request, footer_excess, links[MAX_LINKS];
};

/* In address order, with the mark of the end. Starts out zeroed, and may be filled again. */
struct block_rows {
    struct block_row *rows;
    size_t count, capacity;
};

void fill_block_rows(struct block_rows *blocks, const struct walk *walk);
void print_block_row(struct json *json, const struct block_row *row, const struct trace *trace);

/* For the rest, the playback is of a watched run, and has been walked at its present step. */

/* The store at that event, or if count is above 1, so many that follow one another in memory. */
void print_store_row(struct json *json, const struct playback *playback, struct page_code *code,
                     uint32_t event, uint32_t count, uint64_t heap_size);

/* Words of the heap that the same event wrote last. */
void print_word_row(struct json *json, const struct playback *playback, struct page_code *code,
                    struct span span, uint32_t event);

/* The roots that were written at or after that event, under the key "roots". */
void print_root_rows(struct json *json, const struct playback *playback, struct page_code *code,
                     uint32_t since);

/* Closes it, and writes what it holds as a string. */
void transcript_to_json(struct transcript *transcript, struct json *json, const char *key);

void print_pair(struct json *json, const char *key, size_t first, size_t second);

#endif
