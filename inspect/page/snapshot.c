#include "snapshot.h"

#include <stdlib.h>

#include "driver/support/support.h"

enum {
    LEAST_RADIUS = 16,
    BYTES_FOR_A_GAP = 18,
    PAST_THE_END = 1 << 16, /* where a stray store may lie, or the free rest of a segment begin */
};

struct snapshot_item {
    struct span span; /* in the heap */
    struct span row;  /* in the text */
    size_t distance;  /* from the nearest offset that was visited */
};

/* Makes room for one more, by doubling. */
static void *grown(void *array, size_t count, size_t size)
{
    return count & (count - 1) ? array : resize_array(array, count ? 2 * count : 1, size);
}

static struct json next_row(const struct snapshot *snapshot)
{
    return (struct json){snapshot->rows.stream, .is_compact = true};
}

/* Its row has just been printed. */
static void add_item(struct snapshot *snapshot, struct span span)
{
    size_t count = snapshot->item_count++;
    snapshot->items = grown(snapshot->items, count, sizeof *snapshot->items);
    struct span row = {count > 0 ? snapshot->items[count - 1].row.end : 0,
                       (size_t)ftell(snapshot->rows.stream)};
    snapshot->items[count] = (struct snapshot_item){span, row, 0};
}

static void add_words(struct snapshot *snapshot, const struct playback *playback,
                      struct page_code *code)
{
    const struct history *history = &playback->history;
    size_t limit =
        (size_t)smaller((uint64_t)playback->heap_size + PAST_THE_END, history->heap.size);
    for (struct span run = {0, 0}; run.end < limit;) {
        run = (struct span){run.end, end_of_alike_words(history, run.end, limit)};
        struct word word = heap_word(history, run.start);
        struct json json = next_row(snapshot);
        if (word.state == WORD_STORED)
            print_word_row(&json, playback, code, run, word.writer);
        else if (word.state == WORD_LEFT)
            print_pair(&json, NULL, run.start, run.end - run.start);
        else
            continue;
        add_item(snapshot, run);
    }
}

size_t snapshot_take(struct snapshot *snapshot, const struct playback *playback,
                     const struct block_rows *blocks, struct page_code *code)
{
    *snapshot = (struct snapshot){.block_count = blocks->count, .heap_size = playback->heap_size};
    FILE *out = transcript_open(&snapshot->rows);
    size_t lead = lead_of(playback->walk.layout);
    for (const struct block_row *row = blocks->rows; row < blocks->rows + blocks->count; row++) {
        struct json json = next_row(snapshot);
        print_block_row(&json, row, playback->recording->trace);
        size_t start = (size_t)row->start;
        add_item(snapshot, (struct span){start - (size_t)smaller(lead, start),
                                         (size_t)smaller(start + (uint64_t)row->length, SIZE_MAX)});
    }
    if (playback->is_watched)
        add_words(snapshot, playback, code);
    return (size_t)ftell(out) + snapshot->item_count;
}

void snapshot_visit(struct snapshot *snapshot, uint64_t offset)
{
    snapshot->visited = grown(snapshot->visited, snapshot->visited_count, sizeof(size_t));
    snapshot->visited[snapshot->visited_count++] = (size_t)smaller(offset, snapshot->heap_size);
}

static int by_offset(const void *a, const void *b)
{
    size_t first = *(const size_t *)a;
    size_t second = *(const size_t *)b;
    return (first > second) - (first < second);
}

static size_t distance_of(const struct snapshot *snapshot, struct span span)
{
    const size_t *visited = snapshot->visited;
    size_t rank = count_starts_up_to(span.end, visited, snapshot->visited_count, sizeof *visited);
    size_t after = rank < snapshot->visited_count ? visited[rank] - span.end : SIZE_MAX;
    if (rank == 0)
        return after;
    return visited[rank - 1] >= span.start ? 0
                                           : (size_t)smaller(span.start - visited[rank - 1], after);
}

/* Between that visited offset and the one before, what is further from both. It may be empty. */
static struct span gap_before(const struct snapshot *snapshot, size_t index, size_t radius)
{
    uint64_t start = index > 0 ? (uint64_t)snapshot->visited[index - 1] + radius : 0;
    uint64_t end = snapshot->heap_size;
    if (index < snapshot->visited_count)
        end = snapshot->visited[index] - smaller(radius, snapshot->visited[index]);
    return start < end ? (struct span){(size_t)start, (size_t)end} : (struct span){0, 0};
}

static size_t bytes_within(const struct snapshot *snapshot, size_t radius)
{
    size_t bytes = 0;
    for (const struct snapshot_item *item = snapshot->items;
         item < snapshot->items + snapshot->item_count; item++)
        bytes += item->distance <= radius ? item->row.end - item->row.start + 1 : 0;
    for (size_t i = 0; i <= snapshot->visited_count; i++)
        bytes += gap_before(snapshot, i, radius).end > 0 ? BYTES_FOR_A_GAP : 0;
    return bytes;
}

static size_t widest_radius(const struct snapshot *snapshot, size_t budget)
{
    size_t low = LEAST_RADIUS;
    for (size_t high = snapshot->heap_size; low < high;) {
        size_t middle = high - (high - low) / 2;
        if (bytes_within(snapshot, middle) <= budget)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

static void print_items(struct json *json, const char *key, const struct snapshot *snapshot,
                        const char *text, struct span range, size_t radius)
{
    json_open(json, key, '[');
    for (size_t i = range.start; i < range.end; i++) {
        struct span row = snapshot->items[i].row;
        if (snapshot->items[i].distance <= radius)
            json_value(json, NULL, "%.*s", (int)(row.end - row.start), text + row.start);
    }
    json_close(json, ']');
}

void snapshot_print(struct json *json, struct snapshot *snapshot, size_t budget)
{
    snapshot_visit(snapshot, 0);
    snapshot_visit(snapshot, snapshot->heap_size);
    qsort(snapshot->visited, snapshot->visited_count, sizeof(size_t), by_offset);
    for (size_t i = 0; i < snapshot->item_count; i++)
        snapshot->items[i].distance = distance_of(snapshot, snapshot->items[i].span);
    size_t radius = widest_radius(snapshot, budget);

    char *text = transcript_close(&snapshot->rows);
    print_items(json, "blocks", snapshot, text, (struct span){0, snapshot->block_count}, radius);
    print_items(json, "words", snapshot, text,
                (struct span){snapshot->block_count, snapshot->item_count}, radius);
    json_open(json, "hidden", '[');
    for (size_t i = 0; i <= snapshot->visited_count; i++) {
        struct span gap = gap_before(snapshot, i, radius);
        if (gap.end > 0)
            print_pair(json, NULL, gap.start, gap.end);
    }
    json_close(json, ']');
    free(text);
    free(snapshot->items);
    free(snapshot->visited);
}
