#include "tables.h"

#include <inttypes.h>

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

void report_table(FILE *out, const struct summary *summary, bool for_libc)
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
                summary->rules.uses_weights ? (int)result->weight : WEIGHT_BOTH,
                100 * result->util_limit, kops(result->ops, result->libc_seconds));
        print_plain(out, result->cause ? result->cause : "");
        fputc('\n', out);
    }
    const struct score *score = &summary->score;
    fprintf(out, "Total\t%s\t%.2f\t%.0f\t%.9f\t%.0f\t\t\t\t%.0f\t\n", score->failed ? "no" : "yes",
            100 * score->util, score->ops, score->seconds, score->kops,
            kops(score->ops, score->libc_seconds));
}

void report_index_line(FILE *out, const struct summary *summary, int decimals)
{
    const struct score *score = &summary->score;
    const struct rules *rules = &summary->rules;
    fprintf(out, "%sPerf index = %.*f (util)", rules->is_checkpoint ? "Checkpoint " : "", decimals,
            score->util_points);
    if (rules->steady_points > 0)
        fprintf(out, " + %.*f (util_i)", decimals, score->steady_points);
    fprintf(out, " %c %.*f (thru) = %.*f/%g\n", rules->index_joiner, decimals, score->speed_points,
            decimals, score->index, rules->full_marks);
}

void report_grader_lines(FILE *out, const struct score *score)
{
    fprintf(out, "correct:%u\nperfidx:%.0f\n", score->valid, final_score(score));
}

static void print_index(FILE *out, const struct summary *summary)
{
    const struct score *score = &summary->score;
    fprintf(out, "Utilization %.1f%% over %u trace%s; speed %.3g x libc, %.0f Kops",
            100 * score->util, score->util_traces, plural(score->util_traces), score->versus_libc,
            score->kops);
    if (uses_reference(summary->rules.speed_measure))
        fprintf(out, " against a reference of %.0f", summary->rules.reference_kops);
    fputc('\n', out);
    report_index_line(out, summary, 0);
    if (score->deduction > 0 && score->trace_points == 0)
        fprintf(out, "Score after the deduction for static data: %.1f\n", final_score(score));
}

static void print_tables(FILE *out, const struct summary *summary, const struct options *options)
{
    const struct print_options *print = &options->print;
    if (print->show_libc && !print->tabs && !options->check.correctness_only)
        report_table(out, summary, true);
    if (print->tabs)
        report_tabbed_table(out, summary);
    else if (print->verbosity >= 1 || print->show_libc)
        report_table(out, summary, false);
}

static void print_error_line(FILE *out, const struct result *result, size_t row)
{
    fprintf(out, "ERROR [trace %zu, line %" PRIu32 "]: %s\n", row, result->failure_line,
            result->cause);
}

const struct form USUAL_FORM = {print_error_line, print_tables, print_index, false};

void report_verdict(FILE *out, const struct summary *summary, const struct form *form)
{
    const struct score *score = &summary->score;
    if (score->failed > 0)
        fprintf(out, "Terminated with %u errors\n", score->failed);
    else if (score->valid == 0)
        fputs("No trace was run\n", out);
    else if (score->speed_traces == 0 && form->is_modest)
        fprintf(out, "The allocator passes these traces: %u of %u\n", score->valid, score->valid);
    else if (score->speed_traces == 0)
        fprintf(out, "The allocator is correct on %u trace%s\n", score->valid,
                plural(score->valid));
    else
        form->index(out, summary);
}
