#include "report_advice.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/report/style.h"
#include "launch/support/files.h"

static const double NEAR_THE_LIMIT = 5; /* points */

static const struct {
    const char *name, *remedy, *example;
    enum part part;
} WORDS[CHANGES] = {
    [CHANGE_REUSE] = {"reuse",
                      "Mark a freed block as free, and let malloc search for one that fits.",
                      "variants/implicit.c", PART_GROWTH},
    [CHANGE_REALLOC] = {"realloc",
                        "Let realloc keep a block in place: take in a free block behind it, or "
                        "grow the heap if it is the last.",
                        "variants/textbook/heap.h", PART_COPY},
    [CHANGE_GROWTH] = {"growth",
                       "Grow the heap only by what is missing: take no large steps, and count a "
                       "free block at its end.",
                       "variants/textbook/heap.h", PART_GROWTH},
    [CHANGE_SPLIT] = {"split", "Split a free block that is larger than the request needs.",
                      "variants/textbook/heap.h", PART_PLACE},
    [CHANGE_MERGE] = {"merge", "Merge (coalesce) a freed block with free neighbours on both sides.",
                      "variants/textbook/heap.h", PART_FREE},
    [CHANGE_FIT] = {"fit", "Use best fit: take the smallest free block that is large enough.",
                    "variants/textbook/policy.h", PART_SEARCH},
    [CHANGE_FOOTERS] = {"footers",
                        "Give only free blocks a footer. A bit in each header says whether the "
                        "block before is used.",
                        "variants/tuned/tags.h", PART_FOOTER},
    [CHANGE_SMALLEST] = {"smallest-block",
                         "Make the smallest block 16 bytes, with offsets of 4 bytes for links.",
                         "docs/advice.md", PART_PLACE},
    [CHANGE_ENDS] = {"ends",
                     "Cut small blocks from the start of a free block, and those of 96 bytes or "
                     "more from its end, so that freed ones can merge.",
                     "docs/advice.md", PART_PLACE},
    [CHANGE_SLOTS] = {"slots",
                      "Serve requests of up to 64 bytes from runs of equal slots, which need no "
                      "header each.",
                      "variants/tuned/runs.h", PART_PLACE},
    [CHANGE_FREE_LIST] = {"free-list",
                          "Keep an explicit list of the free blocks, so that a search skips the "
                          "used ones.",
                          "variants/explicit.c", PART_SEARCH},
    [CHANGE_CLASSES] = {"size-classes",
                        "Keep one free list for each power of two (segregated fits), so that a "
                        "search skips blocks that are too small.",
                        "variants/segregated.c", PART_SEARCH},
};

static double percent(uint64_t part, uint64_t whole)
{
    return whole ? 100 * (double)part / (double)whole : 0;
}

static char *describe_search(const struct evidence *seen, uint32_t reads, int blocks,
                             const char *among)
{
    return new_string(
        "They run at %.0f Kops. In a test with %d %s, one malloc read the heap %" PRIu32 " times.",
        kops(seen->ops, seen->seconds), blocks, among, reads);
}

static char *describe_unused(const struct evidence *seen)
{
    return new_string("At the peak, %.0f%% of the heap is holes or an unused end.",
                      percent(seen->unused, seen->heap));
}

static char *describe_evidence(enum change change, const struct evidence *seen,
                               const struct advice *advice)
{
    const struct inspection *inspection = &advice->inspection;
    switch (change) {
    case CHANGE_REUSE:
        return new_string("%" PRIu64 " of %" PRIu64 " blocks were put where another had been.",
                          seen->reuses, seen->allocations);
    case CHANGE_REALLOC:
        return new_string("%s moved the block %" PRIu64 " times of %" PRIu64
                          "; %.0f%% of those had room behind them.",
                          inspection->lacks_realloc ? "With no realloc in the file, a resize"
                                                    : "realloc",
                          seen->moves, seen->resizes, percent(seen->needless_moves, seen->moves));
    case CHANGE_GROWTH:
        return new_string("The heap grew %" PRIu64 " times; %.0f%% of those found its end unused.",
                          seen->growths, percent(seen->early_growths, seen->growths));
    case CHANGE_SPLIT:
    case CHANGE_MERGE:
        return new_string("The heap grew %" PRIu64
                          " times; %.0f%% of those had enough room between "
                          "the live payloads.",
                          seen->growths, percent(seen->missed_holes, seen->growths));
    case CHANGE_FOOTERS:
        return new_string("Each used block has a footer of %" PRIu32
                          " bytes. Tags and padding take %.1f%% of the heap at the peak.",
                          inspection->footer, percent(seen->tags, seen->heap));
    case CHANGE_SMALLEST:
        return new_string("A request for 1 byte takes %" PRIu32
                          ", and %.0f%% of the requests are for %d bytes or less.",
                          inspection->design.smallest, percent(seen->tiny, seen->allocations),
                          LEAST_BLOCK / 2);
    case CHANGE_SLOTS:
        return new_string("%.0f%% of the requests are for %d bytes or less, and each has %" PRIu32
                          " bytes of tags.",
                          percent(seen->small, seen->allocations), SLOT_LIMIT,
                          inspection->design.overhead);
    case CHANGE_FREE_LIST:
    case CHANGE_CLASSES:
        if (advice->loss.speed < 1) /* then the gain is from the closer fit */
            return describe_unused(seen);
        if (walks_used_blocks(inspection))
            return describe_search(seen, inspection->reads_among_used, 2 * CROWD, "used blocks");
        return describe_search(seen, inspection->reads_with_holes, CROWD, "small free blocks");
    default:
        return describe_unused(seen);
    }
}

static size_t change_count(const struct tip *tip)
{
    return tip->changes[1] < CHANGES ? 2 : 1;
}

static char *join(struct words words, const char *between)
{
    char *text = words_join(&words, between);
    words_free(&words);
    return text;
}

static char *tip_name(const struct tip *tip)
{
    struct words names = {0};
    for (size_t i = 0; i < change_count(tip); i++)
        words_add(&names, "%s", WORDS[tip->changes[i]].name);
    return join(names, "+");
}

static char *tip_remedy(const struct tip *tip, const struct advice *advice)
{
    struct words sentences = {0};
    for (size_t i = 0; i < change_count(tip); i++) {
        const char *remedy = WORDS[tip->changes[i]].remedy;
        if (tip->changes[i] == CHANGE_REALLOC && advice->inspection.habits[HABIT_RESIZES_INTO_NEXT])
            remedy = "Let realloc keep the heap's last block in place, by growing the heap.";
        if (tip->changes[i] == CHANGE_REALLOC && advice->inspection.habits[HABIT_RESIZES_AT_END])
            remedy = "Let realloc keep a block in place, by taking in a free block behind it.";
        if (tip->changes[i] == CHANGE_SPLIT && advice->inspection.habits[HABIT_SPLITS])
            remedy = "Split a free block whenever the rest is large enough to be a block.";
        words_add(&sentences, "%s See %s.", remedy, WORDS[tip->changes[i]].example);
    }
    if (change_count(tip) > 1)
        words_add(&sentences, "Each gains much less alone.");
    return join(sentences, " ");
}

static char *tip_evidence(const struct tip *tip, const struct advice *advice)
{
    struct words sentences = {0};
    for (size_t i = 0; i < change_count(tip); i++) {
        char *text = describe_evidence(tip->changes[i], &tip->evidence, advice);
        if (!words_hold(&sentences, text))
            words_add(&sentences, "%s", text);
        free(text);
    }
    return join(sentences, " ");
}

/* NULL if it was not found. A search or a footer belongs with the placing, so that may stand in. */
static const struct statement *place_of(const struct tip *tip, const struct advice *advice)
{
    const struct statement *const *parts = advice->inspection.parts;
    enum part part = WORDS[tip->changes[0]].part;
    return parts[!parts[part] && (part == PART_SEARCH || part == PART_FOOTER) ? PART_PLACE : part];
}

static struct words trace_names(const struct tip *tip)
{
    struct words names = {0};
    for (size_t i = 0; i < TIP_TRACES && tip->traces[i]; i++)
        words_add(&names, "%s", tip->traces[i]->result->name);
    return names;
}

static void print_tip(FILE *out, const struct tip *tip, const struct advice *advice, size_t number)
{
    char *texts[] = {tip_name(tip), tip_remedy(tip, advice), join(trace_names(tip), ", "),
                     tip_evidence(tip, advice)};
    set_colour(out, COLOUR_BOLD);
    fprintf(out, "%zu. %s: about +%.*f points", number, texts[0], tip->points < 3, tip->points);
    set_colour(out, COLOUR_PLAIN);
    fprintf(out, " (utilization %+.1f%%)\n", 100 * tip->util);
    print_entry(out, "change:", "%s", texts[1]);
    print_entry(out, "why:", "On %s: %s", texts[2], texts[3]);
    const struct statement *place = place_of(tip, advice);
    if (place)
        print_entry(out, "where:", "%s:%u in %s", short_path(place->source->text.path),
                    place->number, place->routine->name->text);
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        free(texts[i]);
}

/* What stands out on the traces that the model does not reproduce. */
static struct words what_was_measured(const struct advice *advice)
{
    const struct evidence *seen = &advice->measured;
    const bool stands_out[CHANGES] = {
        [CHANGE_REALLOC] = seen->needless_moves > seen->resizes / 20,
        [CHANGE_MERGE] = seen->missed_holes > seen->growths / 20,
        [CHANGE_FIT] = seen->unused > seen->heap / 10,
        [CHANGE_FOOTERS] = advice->inspection.footer > 0 && seen->tags > seen->heap / 20,
        [CHANGE_CLASSES] =
            !advice->has_model && advice->loss.speed > 1 && walks_small_holes(&advice->inspection),
    };
    struct words sentences = {0};
    for (enum change change = CHANGE_REUSE; change < CHANGES; change++) {
        char *text = stands_out[change] ? describe_evidence(change, seen, advice) : NULL;
        if (text)
            words_add(&sentences, "%s", text);
        free(text);
    }
    return sentences;
}

static void print_limits(FILE *out, const struct advice *advice)
{
    char *names = words_join(&advice->unmodelled, ", ");
    if (advice->inspection.is_too_small)
        print_entry(
            out, "model:",
            "The requests that our model learns from do not fit this allocator's limits, so "
            "there are no estimates.");
    else if (!advice->has_model)
        print_entry(out, "model:",
                    "Our model of textbook allocators does not reproduce this file, so there are "
                    "no estimates.");
    else if (advice->unmodelled.count > 0)
        print_entry(out, "model:",
                    "Our model does not reproduce this file on %s, so the estimates leave out the "
                    "utilization there.",
                    names);
    free(names);
    struct words sentences = what_was_measured(advice);
    for (size_t i = 0; i < sentences.count; i++)
        print_entry(out, i == 0 ? "measured:" : "", "%s", sentences.items[i]);
    words_free(&sentences);
}

void report_advice(FILE *out, const struct advice *advice)
{
    double lost = advice->loss.util + advice->loss.speed;
    fprintf(out, "\nLeft to gain: %.1f points of utilization, and %.1f of speed.\n",
            advice->loss.util, advice->loss.speed);
    if (lost < NEAR_THE_LIMIT)
        fputs("The file is near the limit: no allocator can do much better on these traces.\n",
              out);
    else
        print_limits(out, advice);
    if (advice->reuse_points < 0)
        print_entry(out, "first:",
                    "The file never uses a freed block again, and most changes need that. Alone "
                    "it costs about %.0f points, because searching takes time. Splitting, merging "
                    "and a free list win them back. See variants/implicit.c.",
                    -advice->reuse_points);
    if (advice->tip_count > 0)
        fputs("Advice, the largest gain first. Each estimate is for that change alone.\n", out);
    else if (advice->has_model && lost >= NEAR_THE_LIMIT)
        fputs("None of the usual changes would gain half a point.\n", out);
    for (size_t i = 0; i < advice->tip_count; i++)
        print_tip(out, &advice->tips[i], advice, i + 1);
}

static void print_and_free(struct json *json, const char *key, char *text)
{
    json_text(json, key, text);
    free(text);
}

static void print_list(struct json *json, const char *key, const struct words *words)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < words->count; i++)
        json_text(json, NULL, words->items[i]);
    json_close(json, ']');
}

void report_advice_as_json(struct json *json, const struct advice *advice)
{
    json_open(json, "advice", '[');
    for (const struct tip *tip = advice->tips; tip < advice->tips + advice->tip_count; tip++) {
        json->indent = 4;
        json_open(json, NULL, '{');
        print_and_free(json, "change", tip_name(tip));
        json_value(json, "points", "%.2f", tip->points);
        json_value(json, "util", "%.4f", tip->util);
        print_and_free(json, "evidence", tip_evidence(tip, advice));
        struct words traces = trace_names(tip);
        print_list(json, "traces", &traces);
        words_free(&traces);
        print_and_free(json, "remedy", tip_remedy(tip, advice));
        const struct statement *place = place_of(tip, advice);
        if (place)
            print_and_free(
                json, "where",
                new_string("%s:%u", short_path(place->source->text.path), place->number));
        json_close(json, '}');
    }
    json_close(json, ']');
    json_flag(json, "has_model", advice->has_model);
    print_list(json, "unmodelled", &advice->unmodelled);
    struct words sentences = what_was_measured(advice);
    print_list(json, "measured", &sentences);
    words_free(&sentences);
}
