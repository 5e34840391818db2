#include "nudges.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/build/store.h"
#include "launch/support/files.h"
#include "launch/support/process.h"
#include "losses.h"
#include "style.h"

enum { FEWEST_TIMED = 200, MOST_MOVED = 4 }; /* requests; traces */
static const double UTIL_NOISE = 0.001;      /* it is exact, so this only leaves out trifles */
static const double SPEED_NOISE = 1.5;       /* as a factor */

/* A file's results are remembered from one run to the next, in the user's cache. */
struct last_run {
    double index;
    struct last_result {
        double util, versus_libc;
    } * results; /* one for each of this run's, for the caller to free; NULL if there was no run */
};

static struct last_run read_run(const char *path, size_t count)
{
    char *text = read_file(path, NULL);
    struct words numbers = words_of("%t", text ? text : "");
    struct last_run run = {0, NULL};
    if (numbers.count == 1 + 2 * count) {
        run = (struct last_run){strtod(numbers.items[0], NULL),
                                new_array(count, sizeof *run.results)};
        for (size_t i = 0; i < count; i++)
            run.results[i] = (struct last_result){strtod(numbers.items[1 + 2 * i], NULL),
                                                  strtod(numbers.items[2 + 2 * i], NULL)};
    }
    words_free(&numbers);
    free(text);
    return run;
}

/* A record that is cut short has too few numbers and is ignored, so no error here needs a word. */
static void write_run(const char *path, const struct summary *summary)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return;
    fprintf(file, "%f", summary->score.index);
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++)
        fprintf(file, " %f %g", it->util, it->seconds > 0 ? it->libc_seconds / it->seconds : 0);
    fclose(file);
}

/* Gives the last passing run with the same identity and traces, and keeps this one in its place. */
static struct last_run exchange_last_run(const char *identity, const struct summary *summary)
{
    uint64_t key = digest_text(0, identity);
    for (size_t i = 0; i < summary->count; i++)
        key = digest_text(key + summary->results[i].peak_payload + summary->results[i].ops,
                          summary->results[i].name);
    char *cache = find_cache();
    if (!cache)
        return (struct last_run){0, NULL};
    char *path = new_string("%s/%016" PRIx64 ".run", cache, key);
    struct last_run run = read_run(path, summary->count);
    write_run(path, summary);
    free(path);
    free(cache);
    return run;
}

static bool is_too_short(const struct result *result)
{
    return result->seconds > 0 && result->ops < FEWEST_TIMED;
}

/* Returns how many traces moved, and describes the first few. */
static size_t find_moves(struct words *moves, const struct summary *summary,
                         const struct last_run *last)
{
    size_t moved = 0;
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *now = &summary->results[i];
        struct last_result then = last->results[i];
        double factor = now->seconds > 0 && then.versus_libc > 0 && !is_too_short(now)
                            ? now->libc_seconds / now->seconds / then.versus_libc
                            : 1;
        bool has_util = fabs(now->util - then.util) >= UTIL_NOISE;
        bool has_speed = fabs(log(factor)) >= log(SPEED_NOISE);
        if ((!has_util && !has_speed) || moved++ >= MOST_MOVED)
            continue;
        char util[48] = "";
        char speed[48] = "";
        if (has_util)
            snprintf(util, sizeof util, " from %.1f%% to %.1f%%", 100 * then.util, 100 * now->util);
        if (has_speed)
            snprintf(speed, sizeof speed, "%s %.1f times as %s", has_util ? " and" : "",
                     fmax(factor, 1 / factor), factor > 1 ? "fast" : "slow");
        words_add(moves, "%s%s%s", now->name, util, speed);
    }
    return moved;
}

static void print_progress(FILE *out, const struct summary *summary, const struct last_run *last)
{
    struct words moves = {0};
    size_t moved = find_moves(&moves, summary, last);
    if (moved > MOST_MOVED)
        words_add(&moves, "and %zu more", moved - MOST_MOVED);
    char *text = words_join(&moves, "; ");
    print_entry(out, "last run:", "The index was %.0f, and is now %.0f. %s%s.", last->index,
                summary->score.index, moved ? "Moved: " : "No trace moved by more than noise",
                text);
    free(text);
    words_free(&moves);
}

static void print_losses(FILE *out, const struct summary *summary)
{
    const struct result *costliest[2];
    struct loss loss = loss_on(summary, NULL);
    size_t count = find_costliest(summary, costliest);
    if (loss.util + loss.speed < 1 || count == 0)
        return;
    print_entry(
        out, "lost:",
        "%.0f points on utilization and %.0f on speed, most of all on %s%s%s. Add --explain "
        "to see what to change.",
        loss.util, loss.speed, costliest[0]->name, count > 1 ? " and " : "",
        count > 1 ? costliest[1]->name : "");
}

static struct last_run last_run_of(const struct lab *lab)
{
    const struct summary *summary = &lab->run->summary;
    char *path = absolute_path(lab->subject.facts.name);
    char *identity = new_string("%s %s %u %d %d %f", path, summary->rules.name, word_bits(),
                                summary->rules.is_checkpoint, lab->options.build.counts_work,
                                summary->rules.reference_kops);
    struct last_run last = exchange_last_run(identity, summary);
    free(identity);
    free(path);
    return last;
}

void report_nudges(FILE *out, const struct lab *lab)
{
    const struct summary *summary = &lab->run->summary;
    const struct result *loudest = summary->results;
    const struct result *too_short = NULL;
    bool all_count = summary->score.speed_traces == summary->score.valid;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++) {
        loudest = it->printed > loudest->printed ? it : loudest;
        if (is_too_short(it) && (all_count || counts_for_speed(it->weight)))
            too_short = it;
    }
    struct last_run last = last_run_of(lab);
    if (last.results)
        print_progress(out, summary, &last);
    free(last.results);
    if (!lab->options.inspect.explain && !(too_short && summary->count == 1))
        print_losses(out, summary);
    if (too_short)
        print_entry(out, "speed:",
                    "%s has only %" PRIu32 " request%s, too few for its speed to mean anything. "
                    "Run longer traces to see the real index.",
                    too_short->name, too_short->ops, plural(too_short->ops));
    /* A checker may print, and it is not timed. */
    if (loudest->printed > 0 && lab->run->options->check.level != CHECK_EVERYTHING)
        print_entry(out, "prints:",
                    "The file printed %s on %s. You do not see what it prints while it is timed, "
                    "but that counts, and printf is slow. Take it out before you trust the speed.",
                    format_size(loudest->printed).text, loudest->name);
}
