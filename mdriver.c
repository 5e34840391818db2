/* Replays traces against the allocator, checks it and scores it. */
#include <stdlib.h>

#include "driver/command/launch.h"
#include "driver/page/document.h"
#include "driver/replay/handover.h"
#include "driver/replay/traits.h"
#include "driver/replay/turns.h"
#include "driver/report/report_opening.h"
#include "driver/results.h"
#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"
#include "driver/trace/reader.h"
#include "driver/watch/player.h"

static void apply_edition(struct options *options, const struct course *course)
{
    options->emulates = same_text(base_name(options->program), "mdriver-emulate");
    options->sparse |= options->emulates;
    if (options->heap_limit == 0)
        options->heap_limit = usual_heap_limit(course);
    if (options->reference_kops == 0)
        options->reference_kops = course->reference_kops;
    if (options->verbosity == NOT_GIVEN)
        options->verbosity = (int)course->verbosity;
    if (options->stock && course->table_form != TABLE_NUMBERED && options->timeout > 0) {
        options->time_limit = options->timeout;
        options->timeout = NOT_GIVEN;
    }
}

/* Under a course's rules, it must do all that the course asks. */
static void try_plain_allocator(const struct options *options, struct subject *subject)
{
    bool may_have_limits = subject->course->is_plain && !options->strict;
    if (find_traits(subject, (size_t)options->heap_limit, may_have_limits))
        return;
    print_message(stderr,
                  "%s: %s passes on a small block from libc's malloc, so it has no heap of its own "
                  "that we could measure.\n",
                  subject->facts.name, subject->facts.malloc.name);
    reject_for_platforms(options, "The allocator takes its blocks from libc's malloc.\n");
    _Exit(STATUS_ALLOCATOR_FAILED);
}

static void check_usage(const struct options *options, const struct suite *suite)
{
    if ((options->shrink_path || options->plot_prefix) && suite->count != 1)
        die("%s works on one trace; name it with -f",
            options->shrink_path ? "--shrink" : "--plot-data");
    if (options->sparse && (options->steps || options->explain || options->page_path ||
                            options->plot_prefix || options->no_fork))
        die("--sparse does not go with --steps, --explain, --html, --plot-data, --no-fork or a "
            "debugger");
    for (size_t i = 0; i < suite->count; i++)
        refuse_to_overwrite(options, suite->entries[i].path, "trace");
    const char *shrunk = options->shrink_path;
    if (shrunk && is_file(shrunk) && !is_empty_file(shrunk) && !looks_like_trace(shrunk))
        die("--shrink would overwrite %s, which is not a trace; name another file", shrunk);
}

/* Returns whether the trace failed. Otherwise it leaves no word. */
static bool fails_check(struct run *run, const struct suite_entry *entry, size_t number,
                        struct result *result)
{
    const struct options *usual = run->options;
    struct options quiet = *usual;
    quiet.correctness_only = true;
    quiet.explain = quiet.steps = quiet.has_stop = false;
    quiet.verbosity = 0;
    run->options = &quiet;
    run_trace(run, entry, number, result);
    run->options = usual;
    if (result->verdict != VERDICT_FAILED)
        free(result->cause);
    return result->verdict == VERDICT_FAILED;
}

static enum exit_status run_suite(struct run *run, struct options *options,
                                  const struct selection *selection)
{
    const struct suite *suite = &selection->suite;
    struct result *results = new_array(suite->count, sizeof *results);
    size_t count = suite->count - selection->ends_with_check;
    for (size_t i = 0; i < count; i++) {
        run_trace(run, &suite->entries[i], i, &results[i]);
        options->brief |= run->deadline > 0 && monotonic_seconds() > run->deadline;
    }
    if (selection->ends_with_check && run->failures.count == 0)
        count += fails_check(run, &suite->entries[count], count, &results[count]);
    failures_investigate(&run->failures, options, &run->study);

    struct score score =
        score_results(results, count, run->subject->course, options->reference_kops);
    /* The course's script gets the deduction from the emulating driver, so not from the other. */
    if (options->emulates || !options->stock)
        score.deduction = deduction_for(run->subject->course, statics_outside_heap(run->subject));
    struct summary summary = {options, run->subject, results, count, score, run->is_fallback, NULL};
    explain_run(&run->explanation, run->out, &summary, &run->study);
    summary.advice = run->explanation.advice;
    enum exit_status status = results_deliver(run, suite, &summary);
    for (size_t i = 0; i < count; i++) {
        free(results[i].cause);
        free(results[i].diagnosis);
    }
    free(results);
    page_free(&run->page);
    failures_free(&run->failures);
    explanation_free(&run->explanation);
    study_close(&run->study);
    return status;
}

int main(int argc, char **argv)
{
    /* By line, so that the allocator's prints and ours come out in order. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    name_executable(argv[0]);
    survive_file_limit();
    const char *tape = getenv(TAPE_VARIABLE);
    if (tape) {
        play_tape(tape);
        return STATUS_VALID;
    }
    const char *job = getenv(HANDOVER_VARIABLE);
    if (job)
        job_take_over(job);
    (void)argc;
    struct options options = options_parse(argv);
    launch(&options, argv);
    struct subject subject = subject_describe(options.course);
    if (options.checkpoint)
        subject_use_checkpoint(&subject);
    apply_edition(&options, subject.course);
    if (subject.interface->is_plain)
        try_plain_allocator(&options, &subject);

    struct selection selection = select_traces(&options, &subject);
    struct run run = {&options, &subject, .is_fallback = selection.is_fallback};
    if (options.time_limit > 0)
        run.deadline = monotonic_seconds() + options.time_limit;
    if (options.turns_path && !options.no_fork)
        turns_join(options.turns_path);
    results_open(&run);
    report_opening(run.out, &options, &subject, &selection);
    if (!options.skip_team)
        report_team(run.scores, &subject);
    check_usage(&options, &selection.suite);
    if (options.page_path)
        document_check(options.page_path, lab_home(&subject.facts));

    enum exit_status status = run_suite(&run, &options, &selection);
    suite_free(&selection.suite);
    words_free(&selection.lines);
    options_free(&options);
    return (int)status;
}
