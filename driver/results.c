#include "results.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/report/report.h"
#include "driver/report/report_advice.h"
#include "driver/report/report_gradescope.h"
#include "driver/report/report_index.h"
#include "driver/report/report_json.h"
#include "driver/report/report_memory.h"
#include "driver/report/report_nudges.h"
#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/output_file.h"

static FILE *stream_for_people(const struct options *options)
{
    return options->json || options->stock ? stderr : stdout;
}

void results_open(struct run *run)
{
    const struct options *options = run->options;
    run->out =
        options->gradescope_path ? transcript_open(&run->opening) : stream_for_people(options);
    run->scores = options->json ? stderr : stdout;
}

static void warn_if_stale(const struct subject *subject)
{
    const char *changed = changed_input(&subject->facts);
    if (changed)
        print_message(
            stderr,
            "WARNING: %s has changed since this driver was built, so these results are of the "
            "old code.\n         Build it again; `mdriver FILE.c` does that by itself.\n",
            short_path(changed));
}

/* A trace that should have run and did not, or NULL. */
static const struct result *find_bad_trace(const struct suite *suite, const struct summary *summary)
{
    for (size_t i = 0; i < summary->count; i++) {
        enum verdict verdict = summary->results[i].verdict;
        if (verdict == VERDICT_UNREADABLE ||
            (verdict == VERDICT_SKIPPED && suite->entries[i].named))
            return &summary->results[i];
    }
    return NULL;
}

static void write_table(const char *path, const struct summary *summary)
{
    struct output_file file = output_open(path, "");
    report_tabbed_table(file.stream, summary);
    report_grader_lines(file.stream, &summary->score);
    fprintf(file.stream, "Mean\t%.0f\t%.0f\n", summary->score.mean_kops,
            summary->score.mean_libc_kops);
    report_memory_as_row(file.stream, summary);
    output_commit(&file);
}

/* As people read them, whatever form was asked for. */
static struct options plain_options(const struct options *options)
{
    struct options plain = *options;
    plain.stock = plain.tabs = plain.grader_lines = plain.autolab = false;
    plain.verbosity = 1;
    return plain;
}

static void write_for_gradescope(const struct run *run, struct summary summary, const char *opening)
{
    struct options plain = plain_options(run->options);
    summary.options = &plain;
    struct transcript overview;
    fputs(opening, transcript_open(&overview));
    report_tables(overview.stream, &summary);
    report_notes(overview.stream, &summary);
    report_verdict(overview.stream, &summary);
    char *text = transcript_close(&overview);
    write_gradescope(plain.gradescope_path, &summary, text);
    free(text);
}

static void write_page(struct run *run, struct summary summary)
{
    struct options plain = plain_options(run->options);
    summary.options = &plain;
    page_write(&run->page, &summary, &run->study);
    print_message(stderr, "Wrote %s; open it in a browser.\n", plain.page_path);
}

/* Scripts read the last lines, even through a terminal, but they ask for a form of their own. */
static void nudge(const struct summary *summary)
{
    const struct options *options = summary->options;
    if (!isatty(STDOUT_FILENO) || options->json || options->stock || options->tabs ||
        options->grader_lines || options->autolab || options->correctness_only ||
        options->is_debugged || summary->score.failed > 0 || summary->score.speed_traces == 0)
        return;
    const struct subject *subject = summary->subject;
    char *path = absolute_path(subject->facts.name);
    char *identity =
        new_string("%s %s %u %d %d %f", path, subject->course->name, word_bits(),
                   subject->is_checkpoint, options->counts_work, options->reference_kops);
    const struct standing standing = standing_of(summary);
    struct last_run last = exchange_last_run(identity, &standing, summary->score.index);
    report_nudges(stdout, summary, &last);
    free(last.results);
    free(identity);
    free(path);
}

static void print_results(const struct run *run, const struct summary *summary)
{
    report_tables(run->scores, summary);
    failures_report(&run->failures, run->out, run->options);
    warn_if_stale(run->subject);
    report_notes(run->out, summary);
    report_verdict(run->scores, summary);
    nudge(summary);
    if (summary->advice)
        report_advice(run->out, summary->advice);
    if (run->options->json)
        report_json(stdout, summary);
    if (fflush(stdout) != 0 || ferror(stdout))
        die("cannot write the results: %s", strerror(errno));
}

enum exit_status results_deliver(struct run *run, const struct suite *suite,
                                 const struct summary *summary)
{
    const struct options *options = run->options;
    const struct result *bad_trace = find_bad_trace(suite, summary);
    /* Their readers would take the result for a grade, whatever the exit status. */
    if (options->gradescope_path || options->stock) {
        if (bad_trace)
            die("there is no result, since %s could not be run", bad_trace->path);
        if (summary->score.valid + summary->score.failed == 0)
            die("there is no result, since no trace could be run");
    }
    if (options->gradescope_path || options->page_path)
        failures_describe(&run->failures);
    if (options->gradescope_path) {
        char *opening = transcript_close(&run->opening);
        run->out = stream_for_people(options);
        fputs(opening, run->out);
        write_for_gradescope(run, *summary, opening);
        free(opening);
    }
    if (options->table_path)
        write_table(options->table_path, summary);
    print_results(run, summary);
    if (options->page_path)
        write_page(run, *summary);
    if (bad_trace)
        return STATUS_BAD_INPUT;
    return summary->score.failed > 0 && !options->stock ? STATUS_ALLOCATOR_FAILED : STATUS_VALID;
}
