#include "tip_words.h"

#include <inttypes.h>
#include <stdlib.h>

static const struct {
    const char *name, *remedy;
    enum part part;
} WORDS[CHANGES] = {
    [CHANGE_REUSE] = {"reuse",
                      "Mark a freed block as free, and let malloc search for one that fits.",
                      PART_FREE},
    [CHANGE_REALLOC] = {"realloc",
                        "Let realloc keep a block in place: take in a free block behind it, or "
                        "grow the heap if it is the last.",
                        PART_REALLOC},
    [CHANGE_GROWTH] = {"growth",
                       "Grow the heap only by what is missing: take no large steps, and count a "
                       "free block at its end.",
                       PART_GROWTH},
    [CHANGE_SPLIT] = {"split", "Split a free block whenever the rest can be a block.", PART_PLACE},
    [CHANGE_MERGE] = {"merge", "Merge (coalesce) a freed block with free neighbours on both sides.",
                      PART_FREE},
    [CHANGE_FIT] = {"fit", "Use best fit: take the smallest free block that is large enough.",
                    PART_SEARCH},
    [CHANGE_FOOTERS] = {"footers",
                        "Give only free blocks a footer. A bit in each header says whether the "
                        "block before is used.",
                        PART_FOOTER},
    [CHANGE_SMALLEST] = {"smallest-block",
                         "Make the smallest block 16 bytes, with offsets of 4 bytes for links.",
                         PART_SIZE},
    [CHANGE_ENDS] = {"ends",
                     "Cut small blocks from the start of a free block, and those of 96 bytes or "
                     "more from its end, so that freed ones can merge.",
                     PART_PLACE},
    [CHANGE_SLOTS] = {"slots",
                      "Serve requests of up to 64 bytes from runs of equal slots, which need no "
                      "header each.",
                      PART_MALLOC},
    [CHANGE_FREE_LIST] = {"free-list",
                          "Keep a list of the free blocks, so that a search skips the used ones.",
                          PART_SEARCH},
    [CHANGE_CLASSES] = {"size-classes",
                        "Keep one free list for each power of two, so that a "
                        "search skips blocks that are too small.",
                        PART_SEARCH},
    [CHANGE_STATICS] =
        {"statics",
         "Put your static arrays at the start of the heap, and keep only a pointer to them.",
         PART_INIT},
};

static const char *remedy_for(enum change change, const struct inspection *inspection)
{
    if (change == CHANGE_REALLOC && inspection->habits[HABIT_RESIZES_INTO_NEXT])
        return "Let realloc keep the heap's last block in place, by growing the heap.";
    if (change == CHANGE_REALLOC && inspection->habits[HABIT_RESIZES_AT_END])
        return "Let realloc keep a block in place, by taking in a free block behind it.";
    if (change == CHANGE_SMALLEST && walks_used_blocks(inspection))
        return "Make the smallest block 16 bytes.";
    if (change == CHANGE_SMALLEST && needs_single_links(inspection))
        return "Allow blocks of 16 bytes. Keep the free ones on a singly linked list of their own, "
               "with no footer.";
    return WORDS[change].remedy;
}

static void describe_remedy(struct words *sentences, change_set changes,
                            const struct inspection *inspection)
{
    for (enum change change = CHANGE_REUSE; change < CHANGES; change++)
        if (has_change(changes, change))
            words_add(sentences, "%s", remedy_for(change, inspection));
    if (sentences->count > 1)
        words_add(sentences, "They pay only together.");
    if (has_change(changes, CHANGE_FREE_LIST) && inspection->design.smallest <= LEAST_BLOCK &&
        sizeof(void *) > 4)
        words_add(sentences, "For links in blocks of 16 bytes, see smallest-block.");
    if (inspection->static_limit > 0 && changes & (1 << CHANGE_CLASSES | 1 << CHANGE_SLOTS))
        words_add(sentences,
                  "Put the table in the heap: the course allows %u bytes of static data.",
                  inspection->static_limit);
}

static double percent(const struct evidence *seen, enum sighting part, enum sighting whole)
{
    return 100 * seen_share(seen, part, whole);
}

static void describe_moves(struct words *sentences, const struct evidence *seen,
                           const struct inspection *inspection)
{
    words_add(sentences,
              "%s moved the block %.0f times of %.0f; %.0f%% of those had room behind them.",
              inspection->lacks_realloc ? "With no realloc in the file, a resize" : "realloc",
              seen->sums[SEEN_MOVES], seen->sums[SEEN_RESIZES],
              percent(seen, SEEN_NEEDLESS_MOVES, SEEN_MOVES));
}

/* Where the fact that is the change's own was not seen, the holes are all that we can point to. */
static void describe_waste(struct words *sentences, enum change change, const struct evidence *seen,
                           const struct inspection *inspection)
{
    const double *sums = seen->sums;
    if (change == CHANGE_REUSE)
        words_add(sentences, "%.0f of %.0f blocks were put where another had been.",
                  sums[SEEN_REUSES], sums[SEEN_ALLOCATIONS]);
    else if (change == CHANGE_REALLOC && sums[SEEN_MOVES] > 0)
        describe_moves(sentences, seen, inspection);
    else if (change == CHANGE_GROWTH && sums[SEEN_EARLY_GROWTHS] > 0)
        words_add(sentences, "The heap grew %.0f times; %.0f of those found its end unused.",
                  sums[SEEN_GROWTHS], sums[SEEN_EARLY_GROWTHS]);
    else if ((change == CHANGE_SPLIT || change == CHANGE_MERGE) && sums[SEEN_MISSED_HOLES] > 0)
        words_add(
            sentences,
            "The heap grew %.0f times; %.0f of those had enough room between the live payloads.",
            sums[SEEN_GROWTHS], sums[SEEN_MISSED_HOLES]);
    else if (change == CHANGE_FOOTERS)
        words_add(sentences,
                  "Each used block has a footer of %" PRIu32
                  " bytes. Tags and padding take %.1f%% of the heap at the peak.",
                  inspection->footer, percent(seen, SEEN_TAGS, SEEN_HEAP));
    else if (change == CHANGE_SMALLEST)
        words_add(sentences,
                  "A request for 1 byte takes %" PRIu32
                  ", and %.0f%% of the requests are for %d bytes or less.",
                  inspection->design.smallest, percent(seen, SEEN_TINY, SEEN_ALLOCATIONS),
                  LEAST_BLOCK / 2);
    else if (change == CHANGE_SLOTS && sums[SEEN_TAGS] > sums[SEEN_UNUSED])
        words_add(sentences,
                  "%.0f%% of the requests are for %d bytes or less, and each has %" PRIu32
                  " bytes of tags.",
                  percent(seen, SEEN_SMALL, SEEN_ALLOCATIONS), SLOT_LIMIT,
                  inspection->design.overhead);
    else if (change == CHANGE_SLOTS)
        words_add(sentences,
                  "%.0f%% of the requests are that small, and %.0f%% of the heap is holes or an "
                  "unused end.",
                  percent(seen, SEEN_SMALL, SEEN_ALLOCATIONS),
                  percent(seen, SEEN_UNUSED, SEEN_HEAP));
    else
        words_add(sentences, "At the peak, %.0f%% of the heap is holes or an unused end.",
                  percent(seen, SEEN_UNUSED, SEEN_HEAP));
}

static void describe_slowness(struct words *sentences, const struct tip *tip,
                              const struct inspection *inspection)
{
    const double *sums = tip->evidence.sums;
    bool changes_lists = tip->changes & (1 << CHANGE_FREE_LIST | 1 << CHANGE_CLASSES);
    words_add(sentences, "The file runs at %.0f Kops.",
              kops(sums[SEEN_REQUESTS], sums[SEEN_SECONDS]));
    if (tip->saves_copying)
        words_add(sentences, "realloc moved a block %.0f times, and so %s of data.",
                  sums[SEEN_MOVES], format_size((uint64_t)sums[SEEN_MOVED_BYTES]).text);
    else if (changes_lists && walks_used_blocks(inspection))
        words_add(sentences,
                  "In a test with %d used blocks, one malloc read the heap %" PRIu32 " times.",
                  2 * CROWD, inspection->parts.reads_among_used);
    else if (changes_lists && walks_small_holes(inspection))
        words_add(sentences,
                  "In a test with %d small free blocks, one malloc read the heap %" PRIu32
                  " times.",
                  CROWD, inspection->parts.reads_with_holes);
    else
        words_add(sentences,
                  "In our model of it, a request visits %.1f blocks, and %.1f after this change.",
                  tip->visits_before / sums[SEEN_REQUESTS],
                  tip->visits_after / sums[SEEN_REQUESTS]);
}

static char *join(struct words *words, const char *between)
{
    char *text = words_join(words, between);
    words_free(words);
    return text;
}

static char *describe_gain(const struct tip *tip)
{
    const struct estimate *estimate = &tip->estimate;
    if (tip->kind == TIP_CAUSE)
        return new_string("no estimate");
    if (has_change(tip->changes, CHANGE_STATICS))
        return new_string("about +%.0f points", estimate->points);
    struct words measures = {0};
    if (!tip->is_for_speed || estimate->points - estimate->speed_points >= 1)
        words_add(&measures, "util %+.1f%%", 100 * estimate->util);
    if (tip->is_for_speed || estimate->speed_points >= 1)
        words_add(&measures, "speed x%.*f", estimate->speedup < 10, estimate->speedup);
    char *both = join(&measures, ", ");
    const char *risk = estimate->cautious_points < 0 ? ", but it may lose; compare the scores" : "";
    char *gain = tip->kind == TIP_STEP
                     ? new_string("needed for the first points (%s)", both)
                     : new_string("about +%.*f points (%s%s)", estimate->points < 3,
                                  estimate->points, both, risk);
    free(both);
    return gain;
}

struct tip_words word_tip(const struct tip *tip, const struct advice *advice)
{
    const struct inspection *inspection = advice->inspection;
    enum change first = (enum change)__builtin_ctz(tip->changes);
    struct words names = {0};
    struct words remedy = {0};
    struct words reason = {0};
    struct words traces = {0};
    for (enum change change = first; change < CHANGES; change++)
        if (has_change(tip->changes, change))
            words_add(&names, "%s", WORDS[change].name);
    for (size_t i = 0; i < TIP_TRACES && tip->traces[i]; i++)
        words_add(&traces, "%s", tip->traces[i]->result->name);
    describe_remedy(&remedy, tip->changes, inspection);
    if (first == CHANGE_STATICS)
        words_add(&reason,
                  "The file has %" PRIu64
                  " bytes of static data. The course allows %u, and takes off %.1f points.",
                  inspection->costly_statics, inspection->static_limit, advice->deduction);
    else if (tip->is_for_speed)
        describe_slowness(&reason, tip, inspection);
    else
        describe_waste(&reason, first, &tip->evidence, inspection);
    enum effort effort = effort_of(tip->changes);
    const struct code_line *place = &inspection->parts.lines[WORDS[first].part];
    return (struct tip_words){join(&names, "+"),
                              describe_gain(tip),
                              join(&remedy, " "),
                              join(&reason, " "),
                              effort == FEW_LINES       ? "a few lines"
                              : effort == FEW_FUNCTIONS ? "a few functions"
                                                        : "a redesign",
                              traces,
                              place->routine ? place : NULL};
}

void tip_words_free(struct tip_words *words)
{
    free(words->name);
    free(words->gain);
    free(words->remedy);
    free(words->reason);
    words_free(&words->traces);
}
