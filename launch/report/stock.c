#include "stock.h"

#include <inttypes.h>

#include "driver/support/support.h"

static enum table_form table_form;

/* One row of a table, for the allocator or for libc. */
struct row {
    double util, ops, seconds; /* util in per cent */
};

struct table {
    FILE *out;
    const struct summary *summary;
    bool for_libc;
};

static struct row row_of(const struct table *table, const struct result *result)
{
    return table->for_libc ? (struct row){0, result->ops, result->libc_seconds}
                           : (struct row){100 * result->util, result->ops, result->seconds};
}

static struct row total_of(const struct table *table)
{
    const struct score *score = &table->summary->score;
    return table->for_libc ? (struct row){0, score->ops, score->libc_seconds}
                           : (struct row){100 * score->util, score->ops, score->seconds};
}

static void print_numbered_row(FILE *out, struct row row, bool is_valid)
{
    if (is_valid)
        fprintf(out, "%5.0f%%%8.0f%10.6f%6.0f\n", row.util, row.ops, row.seconds,
                kops(row.ops, row.seconds));
    else
        fputs("     -       -         -     -\n", out);
}

static void print_numbered(const struct table *table)
{
    const struct summary *summary = table->summary;
    fputs("trace  valid  util     ops      secs  Kops\n", table->out);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        bool is_valid = result->verdict == VERDICT_VALID;
        if (result->verdict == VERDICT_SKIPPED)
            continue;
        fprintf(table->out, "%2zu%10s", i, is_valid ? "yes" : "no");
        print_numbered_row(table->out, row_of(table, result), is_valid);
    }
    fputs("Total       ", table->out);
    print_numbered_row(table->out, total_of(table), summary->score.failed == 0);
}

static void print_weighted_cells(FILE *out, struct row row, enum weight weight, bool in_msecs)
{
    static const char MARKS[] = " *up";
    fprintf(out, " %c yes", MARKS[weight]);
    if (weight == WEIGHT_NONE || counts_for_util(weight))
        fprintf(out, " %*.*f%%", in_msecs ? 7 : 5, in_msecs, row.util);
    else
        fprintf(out, " %*s", in_msecs ? 8 : 6, "--");
    if (weight != WEIGHT_NONE && !counts_for_speed(weight))
        fprintf(out, "      --        --%*s ", 6 + in_msecs, "--");
    else if (in_msecs)
        fprintf(out, "%8.0f%10.3f%7.0f ", row.ops, 1000 * row.seconds, kops(row.ops, row.seconds));
    else
        fprintf(out, "%8.0f%10.6f%6.0f ", row.ops, row.seconds, kops(row.ops, row.seconds));
}

static void print_weighted_total(const struct table *table, bool in_msecs)
{
    const struct score *score = &table->summary->score;
    struct row total = total_of(table);
    if (score->failed > 0)
        fprintf(table->out, "            -         -%*s\n", 6 + in_msecs, "-");
    else if (in_msecs)
        fprintf(table->out, "%2u %2u  %7.1f%%%8.0f%10.3f\n", score->util_traces,
                score->speed_traces, total.util, total.ops, 1000 * total.seconds);
    else
        fprintf(table->out, "%2u %2u  %5.0f%%%8.0f%10.6f%6.0f\n", score->util_traces,
                score->speed_traces, total.util, total.ops, total.seconds,
                kops(total.ops, total.seconds));
}

static void print_weighted(const struct table *table, bool in_msecs)
{
    const struct summary *summary = table->summary;
    FILE *out = table->out;
    fputs(in_msecs ? "  valid    util     ops   msecs  Kops/s  trace\n"
                   : "  valid  util   ops    secs     Kops  trace\n",
          out);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        if (result->verdict == VERDICT_SKIPPED)
            continue;
        if (result->verdict == VERDICT_VALID)
            print_weighted_cells(out, row_of(table, result), result->weight, in_msecs);
        else
            fprintf(out, " %c  no      -%s ", result->weight == WEIGHT_NONE ? ' ' : '*',
                    in_msecs ? "         -      -         -" : "       -         -     -");
        print_plain(out, result->path);
        fputc('\n', out);
    }
    print_weighted_total(table, in_msecs);
}

static void print_tabbed(const struct table *table)
{
    const struct summary *summary = table->summary;
    const struct score *score = &summary->score;
    FILE *out = table->out;
    fputs("valid\tthru?\tutil?\tutil\tops\tmsecs\tKops/s\ttrace\n", out);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        struct row row = row_of(table, result);
        if (result->verdict == VERDICT_SKIPPED)
            continue;
        if (result->verdict == VERDICT_VALID)
            fprintf(out, "1\t%d\t%d\t%.1f\t%.0f\t%.3f\t%.0f\t", counts_for_speed(result->weight),
                    counts_for_util(result->weight), row.util, row.ops, 1000 * row.seconds,
                    kops(row.ops, row.seconds));
        else
            fputs("no\t\t\t\t\t\t\t", out);
        print_plain(out, result->path);
        fputc('\n', out);
    }
    struct row total = total_of(table);
    if (score->failed == 0)
        fprintf(out, "Sum\t%u\t%u\t%.1f\t%.0f\t%.2f\nAvg\t\t\t%.1f\t\t\t\n", score->speed_traces,
                score->util_traces, total.util * score->util_traces, total.ops,
                1000 * total.seconds, total.util);
}

static void print_table(FILE *out, const struct summary *summary, const struct options *options,
                        bool for_libc)
{
    struct table table = {out, summary, for_libc};
    fprintf(out, "\nResults for %s malloc:\n", for_libc ? "libc" : "mm");
    if (table_form == TABLE_NUMBERED)
        print_numbered(&table);
    else if (table_form == TABLE_WEIGHTED_MSECS && options->print.tabs)
        print_tabbed(&table);
    else
        print_weighted(&table, table_form == TABLE_WEIGHTED_MSECS);
}

static void print_correctness(FILE *out, const struct summary *summary)
{
    fputs("\n\ncorrectness check finished, by running tracefile \"", out);
    print_plain(out, summary->results[summary->count - 1].path);
    fprintf(out, "\".\n => %s.\n\n", summary->score.failed > 0 ? "incorrect" : "correct");
}

static void print_tables(FILE *out, const struct summary *summary, const struct options *options)
{
    const struct rules *rules = &summary->rules;
    if (options->print.tabs && table_form != TABLE_WEIGHTED_MSECS) {
        report_tabbed_table(out, summary);
        return;
    }
    if (options->print.verbosity == 0)
        return;
    if (options->check.correctness_only && table_form != TABLE_NUMBERED) {
        print_correctness(out, summary);
        return;
    }
    if (options->print.show_libc)
        print_table(out, summary, options, true);
    if (rules->speed_measure == SPEED_VERSUS_REFERENCE)
        fprintf(out, "Throughput targets: min=%.0f, max=%.0f, benchmark=%.0f\n",
                rules->speed.low * rules->reference_kops, rules->speed.high * rules->reference_kops,
                rules->reference_kops);
    print_table(out, summary, options, false);
    fputc('\n', out);
}

static void print_index(FILE *out, const struct summary *summary)
{
    const struct score *score = &summary->score;
    bool has_decimals = table_form == TABLE_WEIGHTED_MSECS;
    if (has_decimals)
        fprintf(out, "Average utilization = %.1f%%.\nAverage throughput (Kops/sec) = %.0f.\n",
                100 * score->util, score->kops);
    report_index_line(out, summary, has_decimals);
}

static void print_error_line(FILE *out, const struct result *result, size_t row)
{
    if (table_form == TABLE_NUMBERED) {
        USUAL_FORM.error_line(out, result, row);
        return;
    }
    fputs("ERROR [trace ", out);
    print_plain(out, result->path);
    fprintf(out, ", line %" PRIu32 "]: %s\n", result->failure_line, result->cause);
}

const struct form *stock_form(const struct course *course)
{
    static const struct form FORM = {print_error_line, print_tables, print_index, false};
    table_form = course->table_form;
    return &FORM;
}
