/* Replays traces against the allocator, checks it and scores it. */
#include <errno.h>
#include <stdlib.h>

#include "driver/command/launch.h"
#include "driver/report/report_json.h"
#include "driver/report/report_opening.h"
#include "driver/run.h"
#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"
#include "driver/watch/recorder.h"

static void apply_edition(struct options *options, const struct course *course)
{
    if (options->heap_limit == 0)
        options->heap_limit = usual_heap_limit(course);
    if (options->reference_kops == 0)
        options->reference_kops = course->reference_kops;
    if (options->verbosity == NOT_GIVEN)
        options->verbosity = (int)course->verbosity;
}

static void warn_if_stale(const struct subject *subject)
{
    const char *changed = changed_input(&subject->facts);
    if (changed)
        fprintf(stderr,
                "WARNING: %s has changed since this driver was built, so these results are of the "
                "old code.\n         Build it again; `mdriver FILE.c` does that by itself.\n",
                short_path(changed));
}

static void check_usage(const struct options *options, const struct suite *suite)
{
    if ((options->shrink_path || options->plot_prefix) && suite->count != 1)
        die("%s works on one trace; name it with -f",
            options->shrink_path ? "--shrink" : "--plot-data");
    if (options->shrink_path && same_file(options->shrink_path, suite->entries[0].path))
        die("--shrink would overwrite the trace %s itself; name another file",
            options->shrink_path);
}

static enum exit_status status_of(const struct suite *suite, const struct summary *summary)
{
    for (size_t i = 0; i < suite->count; i++) {
        enum verdict verdict = summary->results[i].verdict;
        if (verdict == VERDICT_UNREADABLE ||
            (verdict == VERDICT_SKIPPED && suite->entries[i].named))
            return STATUS_BAD_INPUT;
    }
    return summary->score.failed > 0 ? STATUS_ALLOCATOR_FAILED : STATUS_VALID;
}

int main(int argc, char **argv)
{
    /* By line, so that the allocator's prints and ours come out in order. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    const char *tape = getenv(TAPE_VARIABLE);
    if (tape) {
        play_tape((int)strtol(tape, NULL, 10));
        return STATUS_VALID;
    }
    struct options options = options_parse(argc, argv);
    name_executable(argv[0]);
    launch(&options, argv);
    struct subject subject = subject_describe(options.course);
    apply_edition(&options, subject.course);

    struct selection selection = select_traces(&options, &subject);
    struct suite suite = selection.suite;
    struct run run = {&options, &subject, options.json ? stderr : stdout,
                      .is_fallback = selection.is_fallback};
    report_opening(run.out, &options, &subject, &selection);
    check_usage(&options, &suite);

    struct result *results = new_array(suite.count, sizeof *results);
    for (size_t i = 0; i < suite.count; i++)
        run_trace(&run, &suite.entries[i], i, &results[i]);
    failures_investigate(&run.failures, &options, &run.study);

    struct summary summary = {
        &options,
        &subject,
        results,
        suite.count,
        score_results(results, suite.count, subject.course, options.reference_kops),
        selection.is_fallback};
    report_tables(run.out, &summary);
    failures_report(&run.failures, run.out, &options);
    warn_if_stale(&subject);
    report_verdict(run.out, &summary);
    if (options.json)
        report_json(stdout, &summary);
    if (fflush(stdout) != 0 || ferror(stdout))
        die("cannot write the results: %s", strerror(errno));

    enum exit_status status = status_of(&suite, &summary);
    for (size_t i = 0; i < suite.count; i++)
        free(results[i].cause);
    free(results);
    failures_free(&run.failures);
    study_close(&run.study);
    suite_free(&suite);
    words_free(&selection.lines);
    words_free(&options.allocator_sources);
    free(options.sources);
    return (int)status;
}
