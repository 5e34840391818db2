#include "report_advice.h"

#include <stdlib.h>

#include "launch/report/style.h"
#include "launch/support/files.h"
#include "tip_words.h"

static const double NEAR_THE_LIMIT = 5; /* points */
enum { NAMED_TRACES = 3 };

static bool is_near_the_limit(const struct advice *advice)
{
    return advice->loss.util + advice->loss.speed + advice->deduction < NEAR_THE_LIMIT;
}

/* What stands out where there are no estimates, or where the tips leave much unexplained. */
static struct words what_was_measured(const struct advice *advice)
{
    const struct evidence *all = &advice->all;
    double unused = seen_share(&advice->measured, SEEN_UNUSED, SEEN_HEAP);
    struct words sentences = {0};
    if (advice->misses_util)
        words_add(&sentences,
                  "At the peaks of all traces, %.0f%% of the heap is holes or an unused end, and "
                  "%.0f%% is tags and padding.",
                  100 * seen_share(all, SEEN_UNUSED, SEEN_HEAP),
                  100 * seen_share(all, SEEN_TAGS, SEEN_HEAP));
    else if (unused > 0.1)
        words_add(&sentences,
                  "At the peaks of %s traces, %.0f%% of the heap is holes or an unused end.",
                  advice->has_model ? "those" : "all", 100 * unused);
    if (advice->inspection->habits[HABIT_ROUNDS_LARGE])
        words_add(&sentences,
                  "In a test, a freed block took a request of nearly twice its old size.");
    if (advice->misses_speed)
        words_add(&sentences,
                  "A request takes %.0f ns on average%s. Look for slow calls, loops and copies.",
                  1e9 * seen_share(all, SEEN_SECONDS, SEEN_REQUESTS),
                  advice->has_model ? ", and we found no change that saves much of that" : "");
    return sentences;
}

static void print_limits(FILE *out, const struct advice *advice)
{
    struct words named = advice->unmodelled;
    named.count = (size_t)smaller(named.count, NAMED_TRACES);
    char *names = words_join(&named, ", ");
    if (advice->is_late)
        print_entry(out, "model:", "The time limit came before all changes were tried.");
    else if (advice->inspection->is_too_small)
        print_entry(
            out, "model:",
            "The requests that our model learns from do not fit this allocator's limits, so "
            "there are no estimates.");
    else if (!advice->has_model)
        print_entry(out, "model:",
                    "Our model of textbook allocators does not reproduce this file, so there are "
                    "no estimates.");
    else if (named.count > 0)
        print_entry(
            out, "model:",
            "The estimates leave out the utilization on %s%s, which our model does not reproduce.",
            names, named.count < advice->unmodelled.count ? " and others" : "");
    free(names);
    if (advice->inspection->is_prescribed && advice->tip_count > 0)
        print_entry(out, "note:",
                    "Your course's tests expect its own design, and may reject these changes.");
    struct words sentences = what_was_measured(advice);
    for (size_t i = 0; i < sentences.count; i++)
        print_entry(out, i == 0 ? "measured:" : "", "%s", sentences.items[i]);
    words_free(&sentences);
}

void report_prospects(FILE *out, const struct advice *advice)
{
    fprintf(out, "\nLeft to gain: %.1f points of utilization, and %.1f of speed.\n",
            advice->loss.util, advice->loss.speed);
    if (is_near_the_limit(advice))
        fputs("The file is near the limit: no allocator can do much better on these traces.\n",
              out);
    else
        print_limits(out, advice);
    if (advice->tip_count == 0 && advice->has_model && !advice->is_late &&
        !is_near_the_limit(advice))
        fputs("In our model, none of the usual changes is sure to gain a point.\n", out);
}

static void print_tip(FILE *out, const struct tip *tip, const struct advice *advice, size_t number)
{
    struct tip_words words = word_tip(tip, advice);
    char *heading = new_string("%zu. %s: %s, %s", number, words.name, words.gain, words.effort);
    char *traces = words_join(&words.traces, ", ");
    set_colour(out, COLOUR_BOLD);
    print_wrapped(out, 0, heading);
    set_colour(out, COLOUR_PLAIN);
    print_entry(out, "change:", "%s", words.remedy);
    if (*traces)
        print_entry(out, "why:", "On %s: %s", traces, words.reason);
    else
        print_entry(out, "why:", "%s", words.reason);
    if (words.place)
        print_entry(out, "where:", "%s:%u in %s", short_path(words.place->file->path),
                    words.place->number, words.place->routine->name->text);
    free(heading);
    free(traces);
    tip_words_free(&words);
}

static void print_advice(FILE *out, const struct advice *advice)
{
    report_prospects(out, advice);
    if (advice->tip_count > 0)
        fputs("Advice, the best gain for the effort first. docs/advice.md draws each change.\n",
              out);
    for (size_t i = 0; i < advice->tip_count; i++)
        print_tip(out, &advice->tips[i], advice, i + 1);
}

static size_t lines_of_advice(const struct advice *advice)
{
    struct transcript text;
    print_advice(transcript_open(&text), advice);
    size_t lines = count_lines(transcript_close(&text));
    free(text.text);
    return lines;
}

void report_advice(FILE *out, const struct advice *advice, size_t lines)
{
    struct advice shown = *advice;
    while (shown.tip_count > 2 && lines_of_advice(&shown) > lines) {
        struct tip *last = &shown.tips[--shown.tip_count];
        if (last->worth > last[-1].worth)
            last[-1] = *last;
    }
    print_advice(out, &shown);
}

static void print_list(struct json *json, const char *key, const struct words *words)
{
    json_open(json, key, '[');
    for (size_t i = 0; i < words->count; i++)
        json_text(json, NULL, words->items[i]);
    json_close(json, ']');
}

static void print_tip_as_json(struct json *json, const struct tip *tip, const struct advice *advice)
{
    struct tip_words words = word_tip(tip, advice);
    json->indent = 4;
    json_open(json, NULL, '{');
    json_text(json, "change", words.name);
    if (tip->kind != TIP_CAUSE) {
        json_value(json, "points", "%.2f", tip->estimate.points);
        json_value(json, "util", "%.4f", tip->estimate.util);
    }
    json_text(json, "evidence", words.reason);
    print_list(json, "traces", &words.traces);
    json_text(json, "remedy", words.remedy);
    if (words.place) {
        char *where = new_string("%s:%u", short_path(words.place->file->path), words.place->number);
        json_text(json, "where", where);
        json_text(json, "function", words.place->routine->name->text);
        free(where);
    }
    json_text(json, "gain", words.gain);
    json_text(json, "effort", words.effort);
    json_value(json, "rank", "%td", tip - advice->tips + 1);
    json_close(json, '}');
    tip_words_free(&words);
}

static void print_tips_as_json(struct json *json, const struct advice *advice, bool are_causes)
{
    json_open(json, are_causes ? "unestimated" : "advice", '[');
    for (const struct tip *tip = advice->tips; tip < advice->tips + advice->tip_count; tip++)
        if ((tip->kind == TIP_CAUSE) == are_causes)
            print_tip_as_json(json, tip, advice);
    json_close(json, ']');
}

void report_advice_as_json(struct json *json, const struct advice *advice)
{
    print_tips_as_json(json, advice, false);
    json_flag(json, "has_model", advice->has_model);
    print_list(json, "unmodelled", &advice->unmodelled);
    struct words sentences = what_was_measured(advice);
    print_list(json, "measured", &sentences);
    words_free(&sentences);
    print_tips_as_json(json, advice, true);
}
