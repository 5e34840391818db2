/* Footers, and the bits in a header that tell of the block before. */
#include "infer.h"

#include "driver/support/support.h"

enum { FOOTER_PLACES = 6, LOW_BITS = 4, MEANINGS = 2 };

struct footer_votes {
    struct tally free, used, smallest, flag;
    struct tally is_read; /* that of a live block, when the block after it is freed */
};

struct tag_votes {
    struct footer_votes footers[FOOTER_PLACES];
    struct tally bits[LOW_BITS][MEANINGS][2]; /* is it set, when that is false or true? */
};

static unsigned footer_place(const struct layout *layout, unsigned index)
{
    return layout->header + (index + 1) * WORD_SIZE;
}

static void find_smallest(void *context, struct walk *walk)
{
    struct layout *layout = context;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++)
        if (block->owner && !block->defect &&
            (!layout->smallest || block->length < layout->smallest))
            layout->smallest = block->length;
}

static void vote_on_footer(struct tag_votes *ballot, const struct walk *walk,
                           const struct block *block)
{
    const struct layout *layout = walk->layout;
    for (unsigned i = 0; i < FOOTER_PLACES; i++) {
        if (block->length <= footer_place(layout, i) - layout->header)
            return;
        struct footer_votes *votes = &ballot->footers[i];
        struct word word =
            heap_word(walk->history, block->start + block->length - footer_place(layout, i));
        bool has_size = word.state == WORD_STORED &&
                        size_in(layout, word.value) == size_in(layout, block->header.value);
        /* A used block may still end in the footer that it had when it was free. */
        bool is_fresh = word.writer + 100 > block->header.writer;
        bool has_flag = ((word.value ^ block->header.value) & layout->used.bit) == 0;
        if (!block->is_used)
            count(block->length == layout->smallest ? &votes->smallest : &votes->free, has_size);
        else if (block->owner)
            count(&votes->used,
                  has_size && is_fresh && (has_flag || layout->used.back != layout->header));
        if (has_size && !block->is_used)
            count(&votes->flag, has_flag);
    }
}

static void vote_on_reads(struct tag_votes *ballot, const struct walk *walk)
{
    const struct history *history = walk->history;
    const struct step *step = &history->step;
    const struct block *before = block_before(walk, step->old.start - 1);
    if (!step->request || step->request->kind != REQUEST_FREE || !before || !before->owner ||
        before->start + before->length != step->old.start)
        return;
    for (unsigned i = 0; i < FOOTER_PLACES; i++) {
        uint64_t address = history->heap.start + step->old.start - footer_place(walk->layout, i);
        bool is_read = false;
        for (uint32_t event = step->first_event; event < step->end_event; event++)
            is_read |= history->tape->events[event].kind == EVENT_LOAD &&
                       history->tape->events[event].address == address;
        count(&ballot->footers[i].is_read, is_read);
    }
}

static void vote_on_tags(void *context, struct walk *walk)
{
    struct tag_votes *ballot = context;
    vote_on_reads(ballot, walk);
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++) {
        if (block->defect)
            continue;
        vote_on_footer(ballot, walk, block);
        for (unsigned bit = 0; block->follows && bit < LOW_BITS; bit++) {
            bool is_set = block->header.value >> bit & 1;
            count(&ballot->bits[bit][PREVIOUS_IS_USED][block[-1].is_used], is_set);
            count(&ballot->bits[bit][PREVIOUS_IS_SMALLEST]
                               [block[-1].length == walk->layout->smallest],
                  is_set);
        }
    }
}

static void choose_footer(struct layout *layout, const struct tag_votes *ballot)
{
    double best = 0.15;
    for (unsigned i = 0; i < FOOTER_PLACES; i++) {
        const struct footer_votes *votes = &ballot->footers[i];
        if (share(votes->free) + share(votes->used) <= best)
            continue;
        best = share(votes->free) + share(votes->used);
        layout->footer = footer_place(layout, i);
        /* Unless a bit tells of the block before, a footer that is read is meant to be there. */
        layout->used_have_footers =
            share(votes->used) > 0.08 ||
            (share(votes->is_read) > 0.5 && !layout->neighbour_bits[PREVIOUS_IS_USED].flag.bit);
        layout->smallest_has_footer = share(votes->smallest) > 0.3 || layout->used_have_footers;
        layout->footers_have_flag = layout->used.back == layout->header && share(votes->flag) > 0.3;
    }
}

static void choose_neighbour_bits(struct layout *layout, const struct tag_votes *ballot)
{
    for (unsigned meaning = 0; meaning < MEANINGS; meaning++) {
        double best = meaning == PREVIOUS_IS_USED ? 0.3 : 0.6;
        for (unsigned bit = 0; bit < LOW_BITS; bit++) {
            const struct tally *votes = ballot->bits[bit][meaning];
            double change = share(votes[true]) - share(votes[false]);
            struct flag flag = {layout->header, 1U << bit, change > 0};
            bool is_taken = size_in(layout, flag.bit) != 0 || flag.bit == layout->used.bit ||
                            flag.bit == layout->neighbour_bits[0].flag.bit;
            change = flag.when_true ? change : -change;
            if (change > best && !is_taken && votes[true].all > 0 && votes[false].all > 0) {
                best = change;
                layout->neighbour_bits[meaning] = (struct neighbour_bit){meaning, flag};
            }
        }
    }
}

void infer_tags(struct layout *layout, const struct code_map *map)
{
    show_each_heap(map, layout, find_smallest, layout);
    struct tag_votes ballot = {0};
    show_each_heap(map, layout, vote_on_tags, &ballot);
    choose_neighbour_bits(layout, &ballot);
    choose_footer(layout, &ballot);
}
