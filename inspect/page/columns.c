#include "columns.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/json.h"
#include "driver/support/support.h"
#include "launch/report/placed_heap.h"
#include "launch/support/words.h"
#include "playback.h"

enum { COLUMNS = 200, BANDS = 128, WHOLE_SHARE = 25 };
enum content { CONTENT_PAYLOAD, CONTENT_OVERHEAD, CONTENT_FREE, CONTENTS };

struct column {
    size_t heap_size;
    double shares[CONTENTS][BANDS];
};

static void add_content(struct column *column, enum content content, uint64_t start, uint64_t end)
{
    struct span span = {(size_t)smaller(start, column->heap_size),
                        (size_t)smaller(end, column->heap_size)};
    if (span.start < span.end)
        add_shares(column->shares[content], BANDS, column->heap_size, span, 1);
}

/* What is neither a block nor beside a whole chain of them is left unknown. */
static void add_blocks(struct column *column, const struct walk *walk)
{
    size_t lead = lead_of(walk->layout);
    uint64_t reached = 0;
    bool is_tiled = walk->is_whole && walk->layout->memory == MEMORY_BREAK && walk->count > 0;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++) {
        if (block->defect)
            continue;
        uint64_t start = block->start - smaller(lead, block->start);
        uint64_t footer = footer_address(walk, block);
        add_content(column, CONTENT_OVERHEAD, is_tiled ? reached : start, block->start);
        reached = start + block->length;
        uint64_t inside = block->start + block->request;
        if (!block->is_used && !block->owner) {
            inside = footer ? footer - walk->history->heap.start : reached;
            add_content(column, CONTENT_FREE, block->start, inside);
        }
        add_content(column, CONTENT_OVERHEAD, inside, reached);
    }
    if (is_tiled)
        add_content(column, CONTENT_OVERHEAD, reached, column->heap_size);
}

/* Returns the walk, if there is a layout to walk by. */
static const struct walk *print_column(struct json *json, struct playback *playback)
{
    const struct history *history = &playback->history;
    struct column column = {.heap_size = playback->heap_size};
    for (uint32_t block = 0; block < history->run->block_count; block++)
        add_content(&column, CONTENT_PAYLOAD, history->payloads[block].start,
                    history->payloads[block].end);
    const struct walk *walk = NULL;
    if (playback->is_watched && playback->recording->layout.header) {
        walk = playback_walk(playback);
        add_blocks(&column, walk);
    }
    char letters[BANDS * CONTENTS + 1] = "";
    for (size_t band = 0; band < BANDS; band++) {
        /* The sums are rounded, so that a full band stays full. */
        double sum = 0;
        uint64_t given = 0;
        for (enum content content = CONTENT_PAYLOAD; content < CONTENTS; content++) {
            sum += column.shares[content][band];
            uint64_t rounded = smaller((uint64_t)(WHOLE_SHARE * sum + 0.5), WHOLE_SHARE);
            letters[band * CONTENTS + content] = (char)('a' + rounded - given);
            given = rounded;
        }
    }
    json_open(json, NULL, '{');
    json_value(json, "step", "%" PRIu32, history->step.at.step);
    json_value(json, "live", "%" PRIu64, playback->live);
    json_value(json, "heap", "%zu", playback->heap_size);
    json_text(json, "bands", letters);
    json_close(json, '}');
    return walk;
}

/* They are spread evenly, with one more at the focus. */
static uint32_t next_column(const struct recording *recording, uint32_t step)
{
    uint64_t last = recording->last;
    uint64_t column = (uint64_t)step * COLUMNS / larger(last, 1) + 1;
    uint32_t next = (uint32_t)larger((column * last + COLUMNS - 1) / COLUMNS, step + 1);
    return step < recording->focus.step && recording->focus.step < next ? recording->focus.step
                                                                        : next;
}

/* Returns whether the layout holds: always, or for a file that fails, at first. */
static bool print_columns(struct json *json, const struct recording *recording)
{
    struct playback playback;
    playback_open(&playback, recording, recording->run != NULL);
    bool was_whole = false;
    bool was_broken = false;
    json_open(json, NULL, '[');
    for (uint32_t step = 0; step <= recording->last; step = next_column(recording, step)) {
        if (playback.is_watched && step > recording->watched) {
            playback_close(&playback);
            playback_open(&playback, recording, false);
        }
        if (!playback.is_watched && step > recording->placed)
            break;
        playback_seek(&playback, step);
        const struct walk *walk = print_column(json, &playback);
        was_whole |= walk && walk->is_whole;
        was_broken |= walk && !walk->is_whole && walk->count > 0 && step > 0;
        if (was_broken && !recording->fails)
            break;
    }
    json_close(json, ']');
    playback_close(&playback);
    return !was_broken || (recording->fails && (was_whole || recording->layout.is_confirmed));
}

char *make_columns(struct recording *recording)
{
    for (;;) {
        struct transcript transcript;
        struct json json = {transcript_open(&transcript), .is_compact = true};
        bool layout_holds = print_columns(&json, recording);
        char *text = transcript_close(&transcript);
        if (layout_holds)
            return text;
        free(text);
        forget_layout(recording);
    }
}
