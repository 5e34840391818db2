/* All that the lab adds to the core, joined at driver/extras.h. This takes the place of alone.c. */
#include <stdlib.h>
#include <unistd.h>

#include "driver/trace/reader.h"
#include "inspector.h"
#include "launch/command/selection.h"
#include "launch/report/disclosure.h"
#include "launch/report/failure_report.h"
#include "launch/report/notes.h"
#include "launch/report/nudges.h"
#include "launch/report/opening.h"
#include "launch/report/platforms.h"
#include "launch/report/plot_data.h"
#include "launch/report/stock.h"
#include "launch/report/terminal.h"
#include "launch/run/course_job.h"
#include "launch/run/handover.h"
#include "launch/run/hidden.h"
#include "launch/run/traits.h"
#include "launch/run/turns.h"
#include "launch/subject/rebuild.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "launch/support/process.h"
#include "launch/support/words.h"
#include "relaunch.h"

static struct lab lab;
static char **command_line;
static struct transcript opening; /* holds what goes to the run's out, if a platform wants it */

bool extras_take_word(const char *word, bool is_option, struct arguments *arguments)
{
    return take_lab_word(&lab.options, word, is_option, arguments);
}

/* A kit has the course's options in a file. They hold unless the variable is set. */
static void take_environment(struct options *options)
{
    static struct words words;
    struct facts facts = mdriver_facts();
    char *path = path_in(lab_home(&facts), "mdriver.options");
    char *of_kit = read_file(path, NULL);
    const char *text = getenv(OPTIONS_VARIABLE);
    text = text ? text : of_kit;
    lab.options.are_of_kit = of_kit && same_text(text, of_kit);
    const char *usual_name = program_name;
    program_name = "mdriver: " OPTIONS_VARIABLE;
    if (text && !words_split(&words, text))
        die("a quote is not closed");
    if (words.count > 0) {
        lab.options.from_environment = new_string("%s", text);
        options_parse(options, words.items, extras_take_word);
    }
    program_name = usual_name;
    free(of_kit);
    free(path);
}

void extras_enter(struct options *options, char **argv)
{
    command_line = argv;
    lab.has_terminal = isatty(STDOUT_FILENO);
    lab.options.program = argv[0];
    name_executable(argv[0]);
    survive_file_limit();
    if (mdriver_inspector)
        mdriver_inspector->enter();
    if (getenv(HANDOVER_VARIABLE))
        take_over(getenv(HANDOVER_VARIABLE));
    take_environment(options);
}

static struct rules choose_rules(const struct course *course, const struct check_options *check)
{
    const struct rule_options *options = &lab.options.rules;
    struct rules rules = rules_of(course);
    rules.is_checkpoint = options->checkpoint && course->checkpoint.util.points > 0;
    if (rules.is_checkpoint) {
        rules.util = course->checkpoint.util;
        rules.speed = course->checkpoint.speed;
        rules.reference_kops = course->checkpoint.reference_kops;
    }
    if (options->reference_kops > 0)
        rules.reference_kops = options->reference_kops;
    if (check->heap_limit > 0)
        rules.heap_limit = check->heap_limit;
    rules.is_lenient &= !options->strict;
    return rules;
}

/* Some options mean what they do in the course's own driver. */
static void follow_course(struct options *options, const struct course *course)
{
    lab.options.platform.emulates = same_text(base_name(lab.options.program), "mdriver-emulate");
    lab.options.rules.sparse |= lab.options.platform.emulates;
    if (options->print.verbosity == NOT_GIVEN)
        options->print.verbosity = lab.options.inspect.explain ? 0 : (int)course->verbosity;
    if (is_for_a_person(&lab))
        lab.run->form = folding_form();
    if (!lab.options.platform.stock)
        return;
    lab.run->form = stock_form(course);
    lab.run->out = stderr;
    if (course->table_form != TABLE_NUMBERED && options->check.timeout > 0) {
        options->check.time_limit = options->check.timeout;
        options->check.timeout = NOT_GIVEN;
    }
}

/* Under a course's rules, it must do all that the course asks. */
static void try_plain_allocator(struct subject *subject)
{
    bool may_have_limits = subject->course->is_plain && !lab.options.rules.strict;
    enum plain_verdict verdict =
        find_traits(subject, (size_t)lab.run->summary.rules.heap_limit, may_have_limits);
    const struct facts *facts = &subject->facts;
    if (verdict == PLAIN_CAN_RUN)
        return;
    const char *uncalled = words_value(&facts->manifest, "uncalled");
    char *reason =
        verdict == PLAIN_WRAPS_LIBC
            ? new_string("%s: %s passes on a small block from libc's malloc, so it has no heap of "
                         "its own that we could measure.\n",
                         facts->name, facts->malloc.name)
            : new_string("%s cannot be run: we do not know how to call its %s, and without that we "
                         "get no block; docs/plain-allocators.md shows an adapter of five lines.\n",
                         facts->name, uncalled ? uncalled : facts->init.name);
    print_message(stderr, "%s", reason);
    reject_for_platforms(&lab, reason);
    _Exit(STATUS_ALLOCATOR_FAILED);
}

static void check_usage(const struct suite *suite)
{
    const struct inspect_options *inspect = &lab.options.inspect;
    const char *shrunk = inspect->shrink_path;
    const char *plot = lab.options.platform.plot_prefix;
    bool inspects = inspect->steps || inspect->explain || inspect->page_path;
    if ((shrunk || plot) && suite->count != 1)
        die("%s works on one trace; name it with -f", shrunk ? "--shrink" : "--plot-data");
    if (lab.options.rules.sparse && (inspects || plot || lab.run->options->check.no_fork))
        die("--sparse does not go with --steps, --explain, --html, --plot-data, --no-fork or a "
            "debugger");
    if (!mdriver_inspector && (inspects || shrunk || has_tests(&lab.options)))
        die("this driver cannot build what that option needs, since the lab has changed or is "
            "gone; run make again");
    for (size_t i = 0; i < suite->count; i++)
        refuse_to_overwrite(&lab.options, suite->entries[i].path, "trace");
    if (shrunk && is_file(shrunk) && !is_empty_file(shrunk) && !looks_like_trace(shrunk))
        die("--shrink would overwrite %s, which is not a trace; name another file", shrunk);
}

static struct selection choose_traces(const struct options *options)
{
    const struct platform_options *platform = &lab.options.platform;
    struct selection selection = {.is_fallback = false};
    if (platform->hidden_folder)
        suite_add_folder(is_hidden_run() ? &selection.suite : &lab.hidden.suite,
                         platform->hidden_folder);
    if (is_hidden_run())
        return selection;
    if (has_tests(&lab.options) && options->trace_count == 0 && !platform->hidden_folder &&
        !is_for_platform(&lab.options)) {
        lab.run->scores = fdopen(open_null(), "w"); /* there are none */
        return selection;
    }
    return select_traces(options, &lab.subject,
                         lab.options.rules.giant ? ONLY_GIANTS
                         : platform->emulates    ? WITH_GIANTS
                                                 : WITHOUT_GIANTS);
}

void extras_set_up(struct run *run, struct options *options)
{
    const struct platform_options *platform = &lab.options.platform;
    lab.run = run;
    settle_options(&lab.options, &options->check);
    relaunch(&lab, command_line);
    join_hidden_run(&lab, options);
    lab.subject = subject_describe(lab.options.rules.course);
    run->allocator = &lab.subject.allocator;
    run->summary.rules = choose_rules(lab.subject.course, &options->check);
    follow_course(options, lab.subject.course);
    const char *hints = lab.options.inspect.hints;
    limit_disclosure(hints ? hints : lab.subject.course->hints);
    if (lab.subject.interface->is_plain)
        try_plain_allocator(&lab.subject);
    else if (lab.subject.facts.room > 0)
        fit_small_heap(&lab.subject, run->summary.rules.heap_limit);

    struct selection selection = choose_traces(options);
    run->suite = selection.suite;
    lab.is_fallback = selection.is_fallback;
    if (platform->turns_path && !options->check.no_fork)
        turns_join(platform->turns_path);
    if (platform->gradescope_path)
        run->out = transcript_open(&opening);
    lab.trace_folder = selection.folder;
    lab.opening = report_opening(run->out, &lab, &selection.lines);
    words_free(&selection.lines);
    if (!platform->skip_team)
        report_team(run->scores, &lab.subject);
    check_usage(&run->suite);
    for (size_t i = 0; i < lab.hidden.suite.count; i++)
        refuse_to_overwrite(&lab.options, lab.hidden.suite.entries[i].path, "trace");
    if (mdriver_inspector)
        mdriver_inspector->set_up(&lab);
}

char *extras_fit_job(struct run *run, struct attempt *attempt)
{
    lab.is_late = run->deadline > 0 && monotonic_seconds() > run->deadline;
    return fit_job(&lab, attempt);
}

static size_t placements_size(const struct attempt *attempt)
{
    return attempt->trace->request_count * sizeof *attempt->job.plan.placements;
}

struct outcome extras_run_job(struct run *run, struct attempt *attempt)
{
    const struct lab_options *options = &lab.options;
    struct job *job = &attempt->job;
    if (!job->plan.far && (options->inspect.explain || options->inspect.page_path ||
                           options->platform.plot_prefix || shows_requests(&lab, attempt)))
        job->plan.placements = map_pages(placements_size(attempt), PAGES_SHARED);
    if (mdriver_inspector)
        mdriver_inspector->before_job(&lab, attempt);
    struct outcome outcome = run_leniently(job, attempt->result->extras);

    size_t row = (size_t)(attempt->entry - run->suite.entries);
    if (!mdriver_inspector && !options->platform.hidden_folder &&
        (outcome.check.failure.kind || outcome.check.remarks.long_copy_step))
        relaunch_with_inspector(&lab, command_line, row);
    catch_up(row);
    report_remarks(run->out, attempt, &outcome.check.remarks);
    if (mdriver_inspector)
        mdriver_inspector->after_job(&lab, attempt, &outcome.check);
    if (shows_requests(&lab, attempt))
        report_requests(run->out, &job->plan, &outcome.check.failure);
    return outcome;
}

bool extras_keep_trace(struct run *run, struct attempt *attempt)
{
    struct check_plan *plan = &attempt->job.plan;
    const struct result *result = attempt->result;
    if (result->verdict == VERDICT_VALID && lab.options.platform.plot_prefix)
        write_plot_data(lab.options.platform.plot_prefix, plan->trace, plan->placements);
    bool is_kept = mdriver_inspector && mdriver_inspector->keep_trace(&lab, attempt);
    if (!mdriver_inspector && result->verdict == VERDICT_FAILED && may_disclose(DISCLOSE_WHAT))
        report_failure(run->out, plan, &result->failure, false);
    if (plan->placements)
        unmap_pages(plan->placements, placements_size(attempt));
    return is_kept;
}

/* Their readers would take the result for a grade, whatever the exit status. */
static void refuse_partial_grade(const struct run *run)
{
    const struct summary *summary = &run->summary;
    for (size_t i = 0; i < summary->count; i++)
        if (is_bad_trace(&run->suite.entries[i], &summary->results[i]))
            die("there is no result, since %s could not be run", summary->results[i].path);
    if (lab.hidden.unreadable > 0)
        die("there is no result, since a hidden trace could not be read");
    if (summary->score.valid + summary->score.failed == 0)
        die("there is no result, since no trace could be run");
}

static void write_for_platforms(struct run *run)
{
    const struct platform_options *options = &lab.options.platform;
    if (options->gradescope_path || options->stock)
        refuse_partial_grade(run);
    if (options->gradescope_path) {
        char *text = transcript_close(&opening);
        run->out = options->stock ? stderr : run->scores;
        fputs(text, run->out);
        write_gradescope(&lab, text);
        free(text);
    }
    if (options->table_path)
        write_table(&lab);
}

static void warn_if_stale(void)
{
    const char *changed = changed_input(&lab.subject.facts);
    if (changed)
        print_message(
            stderr,
            "WARNING: %s has changed since this driver was built, so these results are of the "
            "old code.\n         Build it again; `mdriver FILE.c` does that by itself.\n",
            short_path(changed));
}

static void inspect(enum occasion occasion, enum exit_status *status)
{
    mdriver_inspector->add(&lab, occasion);
    if (occasion != BEFORE_TABLES || !has_tests(&lab.options))
        return;
    if (!mdriver_inspector->run_tests(&lab, &lab.test_rows) && *status == STATUS_VALID)
        *status = STATUS_ALLOCATOR_FAILED;
}

/* After all that looks into the other traces, so that no reason rests on a hidden one. */
static void complete_score(struct score *score, enum exit_status *status)
{
    if (is_hidden_run())
        hand_back_results(&lab.run->summary);
    if (lab.hidden.suite.count > 0) {
        struct process command = second_driver(&lab, command_line);
        run_hidden_traces(&lab, &command);
        process_free(&command);
    }
    if (lab.hidden.unreadable > 0)
        *status = STATUS_BAD_INPUT;
    else if (lab.hidden.failed > 0 && *status == STATUS_VALID)
        *status = STATUS_ALLOCATOR_FAILED;
    score->trace_points = lab.subject.course->trace_points * score->valid;
}

void extras_add(struct run *run, enum occasion occasion, enum exit_status *status)
{
    const struct platform_options *options = &lab.options.platform;
    const struct course *course = lab.subject.course;
    struct score *score = &run->summary.score;
    if (occasion == BEFORE_TABLES) {
        catch_up(SIZE_MAX);
        if (is_for_a_person(&lab))
            report_folded_errors(run->scores, &run->summary);
        lab.is_late = run->deadline > 0 && monotonic_seconds() > run->deadline;
        /* The course's script takes the deduction from the emulating driver alone. */
        if (options->emulates || !options->stock)
            score->deduction = deduction_for(course, statics_outside_heap(&lab.subject));
    } else if (occasion == AFTER_VERDICT) {
        report_sum(options->stock ? run->out : run->scores, &lab);
        if (options->autolab)
            report_autolab_line(run->scores, score,
                                options->stock ? course->autolab_form : AUTOLAB_DEDUCTIONS);
        if (is_for_a_person(&lab) && score->failed == 0 && score->speed_traces > 0 &&
            !lab.options.build.is_debugged)
            report_nudges(stdout, &lab);
    }
    if (mdriver_inspector)
        inspect(occasion, status);
    if (occasion == BEFORE_TABLES) {
        complete_score(score, status);
        write_for_platforms(run);
    } else if (occasion == BEFORE_VERDICT) {
        warn_if_stale();
        report_notes(run->out, &lab, run->options->print.verbosity >= 2);
    } else if (occasion == AT_END && options->stock) {
        *status = STATUS_VALID; /* as the courses' drivers, even after a failure */
    }
}

void extras_add_keys(struct json *json, enum json_place place, const struct result *result)
{
    add_note_keys(json, &lab, place, result);
    if (mdriver_inspector)
        mdriver_inspector->add_keys(json, place, result);
}
