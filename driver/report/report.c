#include "report.h"

#include <inttypes.h>
#include <string.h>

#include "driver/support/format.h"
#include "driver/support/support.h"
#include "report_index.h"
#include "report_memory.h"
#include "report_stock.h"

static const char *verdict_word(enum verdict verdict)
{
    static const char *const WORDS[] = {"yes", "no", "skipped", "bad"};
    return WORDS[verdict];
}

static const char *weight_note(const struct summary *summary, enum weight weight)
{
    static const char *const NOTES[] = {" (not scored)", "", " (util only)", " (speed only)"};
    const struct score *score = &summary->score;
    bool all_count = score->util_traces == score->valid && score->speed_traces == score->valid;
    return all_count || score->speed_traces == 0 ? "" : NOTES[weight];
}

/* A negative util is left out. */
static void print_figures(FILE *out, double util, double ops, double seconds, double speed)
{
    if (util < 0)
        fprintf(out, "%6s", "-");
    else
        fprintf(out, "%5.0f%%", 100 * util);
    if (seconds > 0)
        fprintf(out, " %7.0f %9.6f %5.0f", ops, seconds, speed);
    else
        fprintf(out, " %7.0f %9s %5s", ops, "-", "-");
}

static void print_table(FILE *out, const struct summary *summary, bool for_libc)
{
    fprintf(out, "\nResults for %s malloc:\n", for_libc ? "libc" : "mm");
    fputs("trace  valid  util     ops      secs  Kops   name\n", out);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        double seconds = for_libc ? result->libc_seconds : result->seconds;
        double speed = kops(result->ops, seconds);
        bool valid = result->verdict == VERDICT_VALID;
        fprintf(out, "%2zu%10s", i, for_libc && !valid ? "-" : verdict_word(result->verdict));
        if (valid)
            print_figures(out, for_libc ? -1 : result->util, result->ops, seconds, speed);
        else
            fprintf(out, "%6s%8s%10s%6s", "-", "-", "-", "-");
        fputs(speed >= 99999.5 ? "  " : "   ", out);
        print_plain(out, result->name);
        fprintf(out, "%s\n", valid ? weight_note(summary, result->weight) : "");
    }

    const struct score *score = &summary->score;
    fprintf(out, "%-12s", "Total");
    if (score->failed > 0 || score->valid == 0)
        fprintf(out, "%6s%8s%10s%6s", "-", "-", "-", "-");
    else if (for_libc)
        print_figures(out, -1, score->ops, score->libc_seconds,
                      kops(score->ops, score->libc_seconds));
    else
        print_figures(out, score->util, score->ops, score->seconds, score->kops);
    fputs("\n\n", out);
}

void report_tabbed_table(FILE *out, const struct summary *summary)
{
    fputs("trace\tvalid\tutil\tops\tsecs\tKops\tname\tweight\tutil_limit\tlibc_Kops\tcause\n", out);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        fprintf(out, "%zu\t%s\t%.2f\t%" PRIu32 "\t%.9f\t%.0f\t", i, verdict_word(result->verdict),
                100 * result->util, result->ops, result->seconds,
                kops(result->ops, result->seconds));
        print_plain(out, result->name);
        fprintf(out, "\t%d\t%.2f\t%.0f\t",
                summary->subject->course->uses_weights ? (int)result->weight : WEIGHT_BOTH,
                100 * result->util_limit, kops(result->ops, result->libc_seconds));
        print_plain(out, result->cause ? result->cause : "");
        if (!result->cause && result->left_out > 0)
            fprintf(out, "%" PRIu32 " request%s beyond its limits left out", result->left_out,
                    plural(result->left_out));
        fputc('\n', out);
    }
    const struct score *score = &summary->score;
    fprintf(out, "Total\t%s\t%.2f\t%.0f\t%.9f\t%.0f\t\t\t\t%.0f\t\n", score->failed ? "no" : "yes",
            100 * score->util, score->ops, score->seconds, score->kops,
            kops(score->ops, score->libc_seconds));
}

static void print_index(FILE *out, const struct summary *summary)
{
    const struct score *score = &summary->score;
    const struct course *course = summary->subject->course;
    fprintf(out, "Utilization %.1f%% over %u trace%s; speed %.3g x libc, %.0f Kops",
            100 * score->util, score->util_traces, plural(score->util_traces), score->versus_libc,
            score->kops);
    if (uses_reference(course))
        fprintf(out, " against a reference of %.0f", summary->options->reference_kops);
    fputc('\n', out);
    report_index_line(out, summary, 0);
    if (score->deduction > 0)
        fprintf(out, "Score after the deduction for static data: %.1f\n", final_score(score));
}

static void print_left_out(FILE *out, const struct summary *summary)
{
    uint64_t left_out = 0;
    uint64_t all = 0;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++) {
        left_out += it->left_out;
        all += (uint64_t)it->left_out + it->ops;
    }
    if (left_out > 0)
        fprintf(out,
                "Only the requests that fit were run: %" PRIu64 " of %" PRIu64
                ". The figures are for those alone.\n",
                all - left_out, all);
}

void report_notes(FILE *out, const struct summary *summary)
{
    report_memory(out, summary);
    print_left_out(out, summary);
    unsigned sparse = 0;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++)
        sparse += it->is_sparse && it->verdict <= VERDICT_FAILED;
    if (sparse > 0)
        fprintf(out, "%u trace%s ran on a sparse heap: checked, but not timed.\n", sparse,
                plural(sparse));
    if (summary->score.failed == 0)
        return;
    unsigned passing = 0;
    for (size_t i = 0; i < summary->count; i++)
        passing += summary->results[i].passes_at_other_width;
    unsigned other = word_bits() == 32 ? 64 : 32;
    if (passing == summary->score.failed)
        fprintf(out,
                "The file fails only at %u bits: built for %u, it passes what failed here.\n"
                "Run it with --bits %u (for make, BITS=%u).\n",
                word_bits(), other, other, other);
    else if (summary->is_fallback && summary->score.valid > 0)
        fputs("These traces are ours, and try cases that the course's may not.\n", out);
}

void report_tables(FILE *out, const struct summary *summary)
{
    const struct options *options = summary->options;
    bool course_has_tabs = summary->subject->course->table_form == TABLE_WEIGHTED_MSECS;
    if (options->stock && (course_has_tabs || !options->tabs)) {
        report_stock_tables(out, summary);
        return;
    }
    if (options->show_libc && !options->tabs && !options->correctness_only)
        print_table(out, summary, true);
    if (options->tabs)
        report_tabbed_table(out, summary);
    else if (options->verbosity >= 1 || options->show_libc)
        print_table(out, summary, false);
}

void report_verdict(FILE *out, const struct summary *summary)
{
    const struct options *options = summary->options;
    const struct score *score = &summary->score;
    if (score->failed > 0)
        fprintf(out, "Terminated with %u errors\n", score->failed);
    else if (score->valid == 0)
        fputs("No trace was run\n", out);
    else if (options->correctness_only || score->speed_traces == 0)
        fprintf(out, "The allocator is correct on %u trace%s\n", score->valid,
                plural(score->valid));
    else if (options->stock)
        report_stock_index(out, summary);
    else
        print_index(out, summary);

    if (options->grader_lines)
        report_grader_lines(out, score);
    if (options->autolab)
        report_autolab_line(out, score,
                            options->stock ? summary->subject->course->autolab_form
                                           : AUTOLAB_DEDUCTIONS);
}
