#include "platforms.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/run/hidden.h"
#include "launch/support/output_file.h"
#include "launch/support/process.h"
#include "launch/support/words.h"
#include "notes.h"

/* A compiler can say a great deal. Its first errors and our last lines matter. */
enum { KEPT_HEAD = 32 * 1024, KEPT_TAIL = 4 * 1024 };

/* Without the format, Gradescope would take a student's source for HTML. */
static void print_output(struct json *json, const char *text)
{
    size_t length = strlen(text);
    char *shown = length <= KEPT_HEAD + KEPT_TAIL
                      ? new_string("%s", text)
                      : new_string("%.*s\n[%zu bytes left out]\n%s", KEPT_HEAD, text,
                                   length - KEPT_HEAD - KEPT_TAIL, text + length - KEPT_TAIL);
    json_text(json, "output_format", "text");
    json->indent = JSON_SAME_LINE;
    json_text(json, "output", shown);
    free(shown);
}

static void print_rank(struct json *json, const char *name, int decimals, double value)
{
    json->indent = 4;
    json_open(json, NULL, '{');
    json_text(json, "name", name);
    json_value(json, "value", "%.*f", decimals, value);
    json_close(json, '}');
}

static void print_score(struct json *json, const struct score *score, const char *overview)
{
    json_open(json, NULL, '{');
    json_value(json, "score", "%.1f", final_score(score));
    print_output(json, overview);
    json_open(json, "leaderboard", '[');
    print_rank(json, "Index", 1, final_score(score));
    print_rank(json, "Utilization", 1, score->failed ? 0 : 100 * score->util);
    print_rank(json, "Kops", 0, score->failed ? 0 : score->kops);
    json->indent = 2;
    json_close(json, ']');
    json_open(json, "tests", '[');
}

enum viewer { EVERYONE, INSTRUCTOR };

static void print_test(struct json *json, const char *name, bool has_passed, const char *text,
                       enum viewer viewer)
{
    json->indent = 4;
    json_open(json, NULL, '{');
    json_text(json, "name", name);
    json_text(json, "status", has_passed ? "passed" : "failed");
    if (viewer == INSTRUCTOR)
        json_text(json, "visibility", "hidden");
    print_output(json, text);
    json_close(json, '}');
}

static void finish(struct json *json, struct output_file *file)
{
    json->indent = 2;
    json_close(json, ']');
    json_close(json, '}');
    output_commit(file);
}

static char *describe(const struct result *result)
{
    if (result->verdict == VERDICT_SKIPPED)
        return new_string("Not run, and not held against you: %s.", result->cause);
    if (result->verdict == VERDICT_FAILED)
        return new_string("%s", result->extras && result->extras->report ? result->extras->report
                                                                         : result->cause);
    if (result->seconds == 0)
        return new_string("Utilization %.1f%%.", 100 * result->util);
    return new_string("Utilization %.1f%%; %" PRIu32 " requests at %.0f Kops.", 100 * result->util,
                      result->ops, kops(result->ops, result->seconds));
}

/* As people read them, whatever form was asked for. For the caller to free. */
static char *overview_of(const struct lab *lab, const char *opening)
{
    const struct summary *summary = &lab->run->summary;
    const struct options *options = lab->run->options;
    struct transcript overview;
    fputs(opening, transcript_open(&overview));
    if (options->print.show_libc && !options->check.correctness_only)
        report_table(overview.stream, summary, true);
    report_table(overview.stream, summary, false);
    report_notes(overview.stream, lab, true);
    report_verdict(overview.stream, summary, &USUAL_FORM);
    report_sum(overview.stream, lab);
    return transcript_close(&overview);
}

static void print_traces(struct json *json, const struct result *results, size_t count,
                         enum viewer viewer)
{
    for (const struct result *result = results; result < results + count; result++) {
        char *text = describe(result);
        print_test(json, result->name, result->verdict != VERDICT_FAILED, text, viewer);
        free(text);
    }
}

static void print_hidden(struct json *json, const struct hidden *hidden)
{
    char *text = describe_hidden(hidden);
    print_test(json, "hidden traces", hidden->failed == 0, text, EVERYONE);
    free(text);
    print_traces(json, hidden->results, hidden->suite.count, INSTRUCTOR);
    print_test(json, "hidden traces: report", hidden->failed == 0, hidden->report, INSTRUCTOR);
}

void write_gradescope(const struct lab *lab, const char *opening)
{
    const struct summary *summary = &lab->run->summary;
    struct output_file file = output_open(lab->options.platform.gradescope_path, "");
    struct json json = {.out = file.stream};
    char *overview = overview_of(lab, opening);
    print_score(&json, &summary->score, overview);
    free(overview);
    print_traces(&json, summary->results, summary->count, EVERYONE);
    if (lab->hidden.results)
        print_hidden(&json, &lab->hidden);
    finish(&json, &file);
}

void report_autolab_line(FILE *out, const struct score *score, enum autolab_form form)
{
    static const char START[] = "{\"scores\": {\"Autograded Score\":";
    double index = score->index;
    double grade = final_score(score);
    double speed = score->failed ? 0 : score->kops;
    double util = score->failed ? 0 : 100 * score->util;
    if (form == AUTOLAB_STRING)
        fprintf(out, "\nAUTORESULT_STRING=%u:%.0f:%.0f:%.0f\n", score->valid, grade, speed, util);
    else if (form == AUTOLAB_WHOLE_NUMBERS)
        fprintf(out, "%s %.0f}, \"scoreboard\": [%.0f, %.0f, %.0f, %.0f]}\n", START, grade, grade,
                index, speed, util);
    else
        fprintf(out, "%s %.1f}, \"scoreboard\": [%.1f, %.0f, %.0f, %.1f]}\n", START, grade, index,
                0 - score->deduction, speed, util);
}

static void print_row(FILE *out, const char *kind, const char *text)
{
    fprintf(out, "%s\t", kind);
    print_plain(out, text);
    fputc('\n', out);
}

static uint64_t digest_suite(uint64_t digest, const struct suite *suite)
{
    for (const struct suite_entry *it = suite->entries; it < suite->entries + suite->count; it++)
        if (it->role != TRACE_LAST_CHECK)
            digest =
                digest_text(digest + (is_file(it->path) ? digest_file(it->path) : 0), it->name);
    return digest;
}

/* What scripts need to know of how the run was set up. */
static void print_opening_rows(FILE *out, const struct lab *lab)
{
    const struct suite *suite = &lab->run->suite;
    for (size_t i = 0; i < lab->opening.count; i++)
        fprintf(out, "Opening\t%s\n", lab->opening.items[i]);
    if (lab->trace_folder)
        print_row(out, "Folder", lab->trace_folder);
    for (size_t i = 0; i < suite->count; i++)
        print_row(out, "Path", suite->entries[i].path);
    fprintf(out, "Digest\t%016" PRIx64 "\n",
            digest_suite(digest_suite(0, suite), &lab->hidden.suite));
}

void write_table(const struct lab *lab)
{
    struct summary whole = whole_summary(lab);
    const struct summary *summary = &whole;
    const struct facts *facts = &lab->subject.facts;
    struct output_file file = output_open(lab->options.platform.table_path, "");
    report_tabbed_table(file.stream, summary);
    report_grader_lines(file.stream, &summary->score);
    fprintf(file.stream, "Mean\t%.0f\t%.0f\n", summary->score.mean_kops,
            summary->score.mean_libc_kops);
    if (facts->knows_footprint)
        fprintf(file.stream, "Memory\t%" PRIu64 "\t%s\t%g\n", statics_outside_heap(&lab->subject),
                facts->libc_calls ? facts->libc_calls : "", summary->score.deduction);
    if (fails_only_at_this_width(&lab->run->summary))
        fprintf(file.stream, "Width\t%u\n", word_bits());
    for (size_t i = 0; i < lab->test_rows.count; i++)
        fprintf(file.stream, "%s\n", lab->test_rows.items[i]);
    fprintf(file.stream, "Score\t%.1f\n", final_score(&summary->score));
    struct words remarks = manifest_values(&facts->manifest, "remark");
    for (size_t i = 0; i < remarks.count; i++)
        print_row(file.stream, "Remark", remarks.items[i]);
    if (lab->options.platform.adds_opening)
        print_opening_rows(file.stream, lab);
    words_free(&remarks);
    free(whole.results);
    output_commit(&file);
}

void reject_for_platforms(const struct lab *lab, const char *reason)
{
    const struct platform_options *options = &lab->options.platform;
    if (options->gradescope_path) {
        struct output_file file = output_open(options->gradescope_path, "");
        struct json json = {.out = file.stream};
        print_score(&json, &(struct score){0}, "The file does not build, so no trace was run.");
        print_test(&json, "build", false, reason ? reason : "", EVERYONE);
        finish(&json, &file);
    }
    if (options->autolab && !lab->run->options->print.json)
        report_autolab_line(stdout, &(struct score){0}, AUTOLAB_DEDUCTIONS);
}
