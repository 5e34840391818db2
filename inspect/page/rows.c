#include "rows.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "inspect/diagnose/report_steps.h"
#include "launch/support/words.h"

/* web/data.js has the same two lists. */
enum block_flag {
    BLOCK_USED = 1,
    BLOCK_LIVE = 2,
    BLOCK_HAS_FOOTER = 4,
    BLOCK_FOOTER_USED = 8,
    BLOCK_AFTER_USED = 16,
    BLOCK_AFTER_FREE = 32,
    BLOCK_END_MARK = 64,
    BLOCK_BROKEN = 128,
    BLOCK_HEADER_UNSET = 256,
    BLOCK_FOOTER_UNSET = 512,
};
enum link_state { LINK_ABSENT = 0, LINK_NULL = -1, LINK_UNSET = -2, LINK_WILD = -3 };

static const uint64_t LARGEST_EXACT_NUMBER = (uint64_t)1 << 53; /* in JavaScript */

static int64_t encode_link(struct link_view link, const struct history *history)
{
    if (link.is_unset || link.is_null)
        return link.is_unset ? LINK_UNSET : LINK_NULL;
    /* One too high, since a link can lead to offset 0. */
    return link.offset > history->heap.size ? LINK_WILD : (int64_t)link.offset + 1;
}

static void add_row(struct block_rows *blocks, const struct walk *walk, struct block_view view,
                    const struct block *block)
{
    struct block_row row = {(int64_t)view.start, (int64_t)block->length, 0,
                            view.owner,          (int64_t)view.request,  .footer_excess = 0};
    bool has_footer = view.footer.state != TAG_ABSENT;
    row.flags = BLOCK_USED * (walk->layout->header ? view.header.is_used : true) |
                BLOCK_LIVE * (view.owner != NULL_BLOCK) | BLOCK_HAS_FOOTER * has_footer |
                BLOCK_FOOTER_USED * view.footer.is_used |
                BLOCK_AFTER_USED * (view.previous == PREVIOUS_USED) |
                BLOCK_AFTER_FREE * (view.previous == PREVIOUS_FREE) |
                BLOCK_END_MARK * view.is_end_mark | BLOCK_BROKEN * (block->defect != DEFECT_NONE) |
                BLOCK_HEADER_UNSET * (view.header.state == TAG_UNSET) |
                BLOCK_FOOTER_UNSET * (view.footer.state == TAG_UNSET);
    if (view.footer.state == TAG_SET)
        row.footer_excess = (int64_t)(view.footer.size - view.header.size);
    for (size_t i = 0; i < MAX_LINKS; i++)
        row.links[i] = view.links[i].name ? encode_link(view.links[i], walk->history) : LINK_ABSENT;
    blocks->rows[blocks->count++] = row;
}

void fill_block_rows(struct block_rows *blocks, const struct walk *walk)
{
    if (blocks->capacity <= walk->count) {
        blocks->capacity = 2 * walk->count + 1;
        blocks->rows = resize_array(blocks->rows, blocks->capacity, sizeof *blocks->rows);
    }
    blocks->count = 0;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        if (is_drawn(block))
            add_row(blocks, walk, view_block(walk, block), block);
    if (has_end_mark(walk)) {
        struct block_view end = view_end(walk);
        add_row(blocks, walk, end,
                &(struct block){.length = end.header.size + walk->layout->overhead});
    }
}

static void print_numbers(struct json *json, const int64_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        json_value(json, NULL, "%" PRId64, numbers[i]);
}

void print_block_row(struct json *json, const struct block_row *row, const struct trace *trace)
{
    uint64_t id = row->owner != NULL_BLOCK ? trace->ids[row->owner] : 0;
    const int64_t first[] = {row->start, row->length, row->flags, row->request};
    json_open(json, NULL, '[');
    print_numbers(json, first, sizeof first / sizeof *first);
    json_value(json, NULL, id < LARGEST_EXACT_NUMBER ? "%" PRIu64 : "\"%" PRIu64 "\"", id);
    const int64_t rest[] = {row->footer_excess, row->links[0], row->links[1], row->links[2]};
    size_t count = sizeof rest / sizeof *rest;
    while (count > 0 && rest[count - 1] == 0)
        count--;
    print_numbers(json, rest, count);
    json_close(json, ']');
}

static void print_as_string(struct json *json, int (*print)(FILE *, const struct store_view *),
                            const struct store_view *view)
{
    struct transcript transcript;
    print(transcript_open(&transcript), view);
    transcript_to_json(&transcript, json, NULL);
}

/* A static has no offset in the heap. */
static void print_offset(struct json *json, const struct history *history, uint64_t address)
{
    if (is_static(history, address))
        json_value(json, NULL, "null");
    else
        json_value(json, NULL, "%" PRIu64, address - history->heap.start);
}

static uint32_t stack_of(const struct playback *playback, struct page_code *code, uint32_t event)
{
    return code_use_site(code, playback->recording->study,
                         playback->history.tape->events[event].site);
}

void print_store_row(struct json *json, const struct playback *playback, struct page_code *code,
                     uint32_t event, uint32_t count, uint64_t heap_size)
{
    struct event store = playback->history.tape->events[event];
    if (count > 1)
        store =
            (struct event){store.address, (uint64_t)store.size * count, store.site, EVENT_FILL, 0};
    struct store_view view = view_store(&playback->recording->study->map, &playback->walk, &store);
    json_open(json, NULL, '[');
    print_offset(json, &playback->history, store.address);
    json_value(json, NULL, "%" PRIu64, smaller(bytes_written(&store), LARGEST_EXACT_NUMBER));
    json_value(json, NULL, "%" PRIu32, stack_of(playback, code, event));
    print_as_string(json, print_store_target, &view);
    print_as_string(json, print_store_value, &view);
    json_value(json, NULL, "%" PRIu64, heap_size);
    if ((view.kind == STORED_HEADER || view.kind == STORED_FOOTER) &&
        store.value < LARGEST_EXACT_NUMBER)
        json_value(json, NULL, "%" PRIu64, store.value);
    json_close(json, ']');
}

void print_word_row(struct json *json, const struct playback *playback, struct page_code *code,
                    struct span span, uint32_t event)
{
    const struct history *history = &playback->history;
    const struct event *store = &history->tape->events[event];
    json_open(json, NULL, '[');
    print_numbers(json,
                  (int64_t[]){(int64_t)span.start, (int64_t)(span.end - span.start),
                              stack_of(playback, code, event), step_of_event(playback, event)},
                  4);
    /* What is left of a store that was partly overwritten has only the value of its own word. */
    bool is_intact = store->kind == EVENT_STORE && store->size == span.end - span.start;
    struct store_view view = {.kind = STORED_WORD};
    view_value(&view, history, is_intact ? store->value : heap_word(history, span.start).value);
    if (is_intact || span.end - span.start == WORD_SIZE)
        print_as_string(json, print_store_value, &view);
    json_close(json, ']');
}

void print_root_rows(struct json *json, const struct playback *playback, struct page_code *code,
                     uint32_t since)
{
    const struct walk *walk = &playback->walk;
    const struct layout *layout = walk->layout;
    json_open(json, "roots", '[');
    for (const struct root *root = layout->roots; root < layout->roots + layout->root_count;
         root++) {
        for (uint64_t word = 0; next_root_word(walk, root, &word);) {
            uint32_t writer = word_at(walk->history, word).writer;
            if (writer < since)
                continue;
            struct target target = target_of(walk, word, root->code, 0);
            char name[MAX_NAME];
            name_root(name, walk, root, word);
            struct link_view link = {name, target.kind == TARGET_NONE, false, target.offset};
            json_open(json, NULL, '[');
            json_text(json, NULL, name);
            print_numbers(json,
                          (int64_t[]){encode_link(link, walk->history),
                                      stack_of(playback, code, writer),
                                      step_of_event(playback, writer)},
                          3);
            json_close(json, ']');
        }
    }
    json_close(json, ']');
}

void transcript_to_json(struct transcript *transcript, struct json *json, const char *key)
{
    json_text(json, key, transcript_close(transcript));
    free(transcript->text);
}

void print_pair(struct json *json, const char *key, size_t first, size_t second)
{
    json_open(json, key, '[');
    print_numbers(json, (int64_t[]){(int64_t)first, (int64_t)second}, 2);
    json_close(json, ']');
}
