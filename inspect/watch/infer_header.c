/* Where the size is kept and how, which bit says "in use", and where the first block is. */
#include "infer.h"

#include "driver/support/support.h"
#include "lists.h"

enum {
    PLACES = 12,    /* the words before a payload that may be its header */
    OVERHEADS = 13, /* in words */
    MOST_SLACK = 96,
    STRONG = 8, /* a vote from a neighbour's distance, against one from the request alone */
    BITS = 32,
    LOW_BITS_OF_TAG = 3,
    MOST_HOPS = 8,
    FARTHEST_FIRST = 1 << 17,
};

/* In case of a tie the earlier one wins. */
static const struct size_code CODES[] = {
    {~15U, 0, 1}, {~7U, 0, 1}, {~3U, 0, 1},      {~0U, 1, 1},      {~0U, 1, 4},
    {~0U, 1, 8},  {~0U, 2, 1}, {~0U, 3, 1},      {~0U, 4, 1},      {~1U, 0, 4},
    {~1U, 0, 8},  {~0U, 2, 4}, {~0U >> 2, 0, 1}, {~0U >> 2, 0, 4}, {~0U >> 2, 0, 8},
};
enum { CODE_COUNT = sizeof CODES / sizeof *CODES };

struct size_votes {
    unsigned votes[PLACES][CODE_COUNT][OVERHEADS];
    unsigned possible;
};

/* distance is that to a payload that may be the next block's, or 0. */
static void vote_on_block(struct size_votes *ballot, const struct history *history,
                          const struct block *block, uint64_t distance)
{
    ballot->possible += distance ? STRONG : 1;
    for (unsigned place = 0; place < PLACES; place++) {
        unsigned back = (place + 1) * WORD_SIZE;
        struct word word = heap_word(history, block->start - back);
        for (unsigned code = 0; is_tag(word) && code < CODE_COUNT; code++) {
            uint64_t size = size_in(&(struct layout){.size = CODES[code]}, word.value);
            for (unsigned words = 0; size > 0 && words < OVERHEADS; words++) {
                uint64_t length = size + (uint64_t)words * WORD_SIZE;
                bool is_plausible = (words == 0 || words == place + 1) &&
                                    length - (block->request + back) < MOST_SLACK;
                ballot->votes[place][code][words] +=
                    distance ? (length == distance ? STRONG : 0U) : is_plausible;
            }
        }
    }
}

static void vote_on_size(void *context, struct walk *walk)
{
    const struct step *step = &walk->history->step;
    const struct block *block = block_before(walk, step->result - walk->history->heap.start);
    if (!step->request || step->request->kind != REQUEST_MALLOC || !block ||
        block->owner != step->request->block)
        return;
    vote_on_block(context, walk->history, block, 0);
    const struct block *last = walk->blocks + walk->count - 1;
    for (const struct block *left = block - (block > walk->blocks); left <= block; left++)
        if (left < last && left[1].start - left->start < left->request + MOST_SLACK &&
            (left[1].start - left->start) % WORD_SIZE == 0)
            vote_on_block(context, walk->history, left, left[1].start - left->start);
}

static void choose_size(struct layout *layout, const struct size_votes *ballot)
{
    unsigned most = ballot->possible * 2 / 5;
    for (unsigned code = 0; code < CODE_COUNT; code++) {
        for (unsigned place = 0; place < PLACES; place++) {
            for (unsigned words = 0; words < OVERHEADS; words++) {
                if (ballot->votes[place][code][words] <= most)
                    continue;
                most = ballot->votes[place][code][words];
                layout->header = (place + 1) * WORD_SIZE;
                layout->size = CODES[code];
                layout->overhead = words * WORD_SIZE;
            }
        }
    }
}

struct flag_votes {
    struct tally when_live[PLACES][BITS], when_freed[PLACES][BITS];
};

static void vote_on_flag(void *context, struct walk *walk)
{
    struct flag_votes *ballot = context;
    const struct history *history = walk->history;
    const struct step *step = &history->step;
    bool is_free = step->request && step->request->kind == REQUEST_FREE;
    if (!is_free && (!step->request || step->request->kind != REQUEST_MALLOC))
        return;
    uint64_t block = is_free ? step->old.start : step->result - history->heap.start;
    for (unsigned place = 0; place < PLACES; place++) {
        uint64_t offset = block - (place + 1) * WORD_SIZE;
        struct word word = heap_word(history, offset);
        /* The upper half of an address has bits that only depend on where the heap lies. */
        if (word.state != WORD_STORED || !starts_a_value(history, history->heap.start + offset))
            continue;
        for (unsigned bit = 0; bit < BITS; bit++)
            count(&(is_free ? ballot->when_freed : ballot->when_live)[place][bit],
                  word.value >> bit & 1);
    }
}

static bool may_be_flag(const struct layout *layout, unsigned back, uint32_t bit)
{
    if (back == layout->header)
        return size_in(layout, bit) == 0;
    bool is_own_word = back < layout->header || back <= layout->overhead;
    return is_own_word && (bit <= 2 || bit == 1U << (BITS - 1));
}

/* A word that differs from block to block, such as a checksum, is no flag of its own. */
static bool is_steady(const struct tally bits[BITS])
{
    unsigned varying = 0;
    for (unsigned bit = 0; bit < BITS; bit++)
        varying += share(bits[bit]) > 0.1 && share(bits[bit]) < 0.9;
    return varying <= LOW_BITS_OF_TAG;
}

static void choose_flag(struct layout *layout, const struct flag_votes *ballot)
{
    /* If freeing never clears it, the usual bit is still the best guess. */
    if (may_be_flag(layout, layout->header, 1) &&
        share(ballot->when_live[layout->header / WORD_SIZE - 1][0]) > 0.5)
        layout->used = (struct flag){layout->header, 1, true};
    double best = layout->used.bit ? 0.6 : 0.3;
    for (unsigned place = 0; place < PLACES; place++) {
        for (unsigned bit = 0; bit < BITS; bit++) {
            struct flag flag = {(place + 1) * WORD_SIZE, 1U << bit, false};
            double live = share(ballot->when_live[place][bit]);
            double change = live - share(ballot->when_freed[place][bit]);
            flag.when_true = change > 0;
            /* Of "used" and "was freed", only the first is right for a block that is new. */
            change = flag.when_true ? change : -change - (flag.back == layout->header ? 0 : 0.01);
            if (change > best && ballot->when_freed[place][bit].all > 0 &&
                (flag.when_true ? live : 1 - live) > 0.7 &&
                (flag.back == layout->header || is_steady(ballot->when_live[place])) &&
                may_be_flag(layout, flag.back, flag.bit)) {
                best = change;
                layout->used = flag;
            }
        }
    }
}

static void vote_on_free_bit(void *context, struct walk *walk)
{
    struct tally(*is_set)[2] = context; /* by bit, and by whether the block is live */
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        for (unsigned bit = 0; bit < LOW_BITS_OF_TAG && walk->is_whole; bit++)
            count(&is_set[bit][block->owner != NULL_BLOCK], block->header.value >> bit & 1);
}

/* An allocator that caches freed blocks marks them free only later, and never a live one. */
static void find_late_flag(struct layout *layout, const struct code_map *map)
{
    struct tally is_set[LOW_BITS_OF_TAG][2] = {0};
    show_each_heap(map, layout, vote_on_free_bit, is_set);
    for (unsigned bit = 0; bit < LOW_BITS_OF_TAG && !layout->used.bit; bit++)
        if (may_be_flag(layout, layout->header, 1U << bit) && is_set[bit][true].yes == 0 &&
            is_set[bit][false].yes > 0)
            layout->used = (struct flag){layout->header, 1U << bit, false};
}

static bool leads_to(const struct history *history, const struct layout *layout, uint64_t start,
                     uint64_t goal)
{
    if (layout->used.bit && flag_is_true(history, layout->used, (size_t)start))
        return false;
    for (int hop = 0; hop < MOST_HOPS && start < goal; hop++) {
        struct word header = heap_word(history, start - layout->header);
        if (!is_tag(header) || size_in(layout, header.value) == 0)
            return false;
        start += size_in(layout, header.value) + layout->overhead;
    }
    return start == goal;
}

struct first_votes {
    struct layout *layout;
    int lead;
};

/* The first block is the first payload, or a free block that leads to it. The majority decides. */
static void vote_on_first(void *context, struct walk *walk)
{
    struct first_votes *ballot = context;
    struct layout *layout = ballot->layout;
    if (walk->history->step.at.step != 1 || walk->count == 0)
        return;
    size_t payload = walk->blocks->start;
    size_t start = payload % layout->alignment;
    while (start < smaller(payload, FARTHEST_FIRST) &&
           !leads_to(walk->history, layout, start, payload))
        start += layout->alignment;
    start = start < FARTHEST_FIRST ? start : payload;
    if (ballot->lead == 0)
        layout->first = start;
    ballot->lead += layout->first == start ? 1 : -1;
}

void infer_header(struct layout *layout, const struct code_map *map)
{
    const struct layout payloads_only = *layout;
    struct size_votes sizes = {0};
    show_each_heap(map, &payloads_only, vote_on_size, &sizes);
    choose_size(layout, &sizes);
    if (!layout->header)
        return;
    struct flag_votes flags = {0};
    show_each_heap(map, &payloads_only, vote_on_flag, &flags);
    choose_flag(layout, &flags);
    if (!layout->used.bit)
        find_late_flag(layout, map);
    show_each_heap(map, &payloads_only, vote_on_first, &(struct first_votes){layout, 0});
}
