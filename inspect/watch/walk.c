#include "walk.h"

#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/heap/spans.h"

/* A size of 0 this near the break is the mark of the end. */
enum { END_SLACK = 64 };

bool flag_is_true(const struct history *history, struct flag flag, size_t block)
{
    return ((heap_word(history, block - flag.back).value & flag.bit) != 0) == flag.when_true;
}

/* The trace's live blocks in address order. Walks are many, so this is a radix sort. */
static uint32_t *live_owners(const struct history *history, size_t *count)
{
    const struct span *payloads = history->payloads;
    uint32_t *owners = resize_array(NULL, history->run->block_count, sizeof *owners);
    uint32_t *sorted = resize_array(NULL, history->run->block_count, sizeof *sorted);
    uint64_t highest = 0;
    *count = 0;
    for (uint32_t owner = 0; owner < history->run->block_count; owner++) {
        if (payloads[owner].end > payloads[owner].start) {
            owners[(*count)++] = owner;
            highest = larger(highest, payloads[owner].start);
        }
    }
    for (unsigned shift = 0; shift < 64 && highest >> shift > 0; shift += 8) {
        uint32_t places[256 + 1] = {0};
        for (size_t i = 0; i < *count; i++)
            places[(payloads[owners[i]].start >> shift & 255) + 1]++;
        for (size_t digit = 1; digit < 256; digit++)
            places[digit] += places[digit - 1];
        for (size_t i = 0; i < *count; i++)
            sorted[places[payloads[owners[i]].start >> shift & 255]++] = owners[i];
        memcpy(owners, sorted, *count * sizeof *owners);
    }
    free(sorted);
    return owners;
}

/* In order, and ending in one that starts at SIZE_MAX. */
static struct block *live_blocks(const struct history *history)
{
    size_t count = 0;
    uint32_t *owners = live_owners(history, &count);
    struct block *live = resize_array(NULL, count + 1, sizeof *live);
    for (size_t i = 0; i < count; i++) {
        struct span payload = history->payloads[owners[i]];
        size_t size = payload.end - payload.start;
        live[i] = (struct block){payload.start, size, .owner = owners[i], .request = size,
                                 .is_used = true};
    }
    live[count] = (struct block){.start = SIZE_MAX};
    free(owners);
    return live;
}

static void append_block(struct walk *walk, struct block block)
{
    if (walk->count == walk->capacity) {
        walk->capacity = 2 * walk->capacity + 64;
        walk->blocks = resize_array(walk->blocks, walk->capacity, sizeof block);
    }
    walk->blocks[walk->count++] = block;
    walk->is_whole &= block.defect == DEFECT_NONE;
}

static enum defect defect_of(const struct walk *walk, const struct block *block, size_t next_live)
{
    const struct layout *layout = walk->layout;
    if (!is_tag(block->header))
        return DEFECT_NO_HEADER;
    if (block->length == 0)
        return DEFECT_ZERO_SIZE;
    if (block->length < block->request + (block->owner ? layout->header : 0))
        return DEFECT_TOO_SMALL;
    if (block->start + block->length >
        walk->history->heap_size + larger(layout->header, layout->lead))
        return DEFECT_PAST_END;
    if (block->start + block->length > next_live)
        return DEFECT_COVERS_LIVE;
    /* The last block may take whatever is left. */
    bool is_last = block->start + block->length + END_SLACK > walk->history->heap_size;
    return block->length % layout->alignment != 0 && !is_last ? DEFECT_MISALIGNED : DEFECT_NONE;
}

/* Where memory comes in pieces or all at once, a chain may end anywhere. */
static bool ends_chain(const struct walk *walk, const struct block *block, size_t next_live)
{
    size_t heap_size = walk->history->heap_size;
    bool is_blank = !is_tag(block->header) || size_in(walk->layout, block->header.value) == 0;
    if (block->owner != NULL_BLOCK)
        return false;
    if (walk->layout->memory != MEMORY_BREAK)
        return block->start >= heap_size || is_blank;
    return next_live == SIZE_MAX && (block->start + WORD_SIZE > heap_size ||
                                     (is_blank && block->start + END_SLACK > heap_size));
}

static struct block read_block(const struct walk *walk, struct block block)
{
    const struct layout *layout = walk->layout;
    block.header = heap_word(walk->history, block.start - layout->header);
    block.length = size_in(layout, block.header.value) + layout->overhead;
    if (layout->used.bit)
        block.is_used = flag_is_true(walk->history, layout->used, block.start);
    /* A header alone fences a piece of memory off, whatever its flags are. */
    block.is_used |= comes_in_pieces(layout->memory) && block.length <= layout->header;
    return block;
}

static void follow_chain(struct walk *walk, const struct block *live)
{
    size_t first = walk->layout->first;
    size_t start = first > 0 && first < live->start ? first : live->start;
    for (bool follows = false; start != SIZE_MAX;) {
        struct block block =
            read_block(walk, live->start == start ? *live : (struct block){.start = start});
        while (live->start <= start)
            live++;
        block.follows = follows;
        if (ends_chain(walk, &block, live->start)) {
            walk->end = start;
            follows = false;
        } else {
            block.defect = defect_of(walk, &block, live->start);
            append_block(walk, block);
            follows = block.defect == DEFECT_NONE;
        }
        start = follows ? (size_t)smaller(start + block.length, SIZE_MAX) : live->start;
    }
}

void walk_heap(struct walk *walk, const struct history *history, const struct layout *layout)
{
    *walk = (struct walk){history, layout, walk->blocks, 0, walk->capacity, .is_whole = true};
    struct block *live = live_blocks(history);
    if (layout->header)
        follow_chain(walk, live);
    for (const struct block *block = live; !layout->header && block->start != SIZE_MAX; block++)
        append_block(walk, *block);
    free(live);
    walk->is_whole &= layout->header > 0;
}

void walk_free(struct walk *walk)
{
    free(walk->blocks);
    *walk = (struct walk){0};
}

struct block *block_before(const struct walk *walk, uint64_t offset)
{
    _Static_assert(offsetof(struct block, start) == 0, "the search reads the first member");
    size_t rank = count_starts_up_to(offset, walk->blocks, walk->count, sizeof *walk->blocks);
    return rank > 0 ? &walk->blocks[rank - 1] : NULL;
}

uint64_t footer_address(const struct walk *walk, const struct block *block)
{
    const struct layout *layout = walk->layout;
    bool has_footer = layout->footer && block->defect == DEFECT_NONE &&
                      (!block->is_used || layout->used_have_footers) &&
                      (block->length != layout->smallest || layout->smallest_has_footer);
    return has_footer ? walk->history->heap.start + block->start + block->length - layout->footer
                      : 0;
}
