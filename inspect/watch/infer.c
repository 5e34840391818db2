#include "infer.h"

#include "driver/support/support.h"

enum { LONGEST_LEAD = 64 };

struct end_votes {
    unsigned overshoots[LONGEST_LEAD + 1]; /* by how far a payload after the last block would be */
    struct tally is_whole;                 /* in the runs that pass */
    unsigned most_live;                    /* in a whole heap */
    struct tally is_shifted;    /* a size is aligned, and only what is added to it is not */
    struct tally holds_request; /* a header is just the size that was asked for */
};

static void vote_on_end(void *context, struct walk *walk)
{
    struct end_votes *ballot = context;
    unsigned live = 0;
    if (has_passed(walk->history->run))
        count(&ballot->is_whole, walk->is_whole);
    if (walk->end - walk->history->heap_size <= LONGEST_LEAD)
        ballot->overshoots[walk->end - walk->history->heap_size]++;
    for (const struct block *block = walk->blocks; block < walk->blocks + walk->count; block++) {
        live += block->owner && walk->is_whole;
        if (block->owner)
            count(&ballot->is_shifted,
                  block->length % walk->layout->alignment != 0 &&
                      (block->length - walk->layout->overhead) % walk->layout->alignment == 0);
        if (block->owner && block->request % walk->layout->alignment > 1)
            count(&ballot->holds_request, block->header.value == block->request);
    }
    ballot->most_live = (unsigned)larger(ballot->most_live, live);
}

/* If runs pass although their heaps break the layout, it is the layout that is wrong. */
static bool is_borne_out(struct layout *layout, const struct code_map *map)
{
    struct end_votes ballot = {.is_whole = {0}};
    layout->lead = LONGEST_LEAD;
    show_each_heap(map, layout, vote_on_end, &ballot);
    layout->lead = 0;
    for (unsigned lead = 0; lead <= LONGEST_LEAD; lead++)
        if (ballot.overshoots[lead] > ballot.overshoots[layout->lead])
            layout->lead = lead;
    layout->is_confirmed = ballot.most_live > 1;
    return share(ballot.holds_request) < 0.5 && share(ballot.is_shifted) < 0.8 &&
           (ballot.is_whole.all == 0 || share(ballot.is_whole) > 0.6);
}

void infer_layout(struct layout *layout, const struct code_map *map)
{
    const struct layout none = {layout->memory, layout->alignment, .was_inferred = true};
    *layout = none;
    infer_header(layout, map);
    if (!layout->header || !is_borne_out(layout, map)) {
        *layout = none;
        return;
    }
    infer_tags(layout, map);
    infer_lists(layout, map);
}
