/* Joins the reports, the advice and the page to a run, at launch/inspector.h. */
#include "launch/inspector.h"

#include <inttypes.h>
#include <stdlib.h>

#include "inspect/advice/explanation.h"
#include "inspect/advice/profile.h"
#include "inspect/advice/report_advice.h"
#include "inspect/checker/report_exam.h"
#include "inspect/diagnose/failures.h"
#include "inspect/diagnose/hints.h"
#include "inspect/diagnose/report_finding.h"
#include "inspect/diagnose/report_steps.h"
#include "inspect/page/document.h"
#include "inspect/page/page.h"
#include "inspect/stress/report_stress.h"
#include "inspect/stress/worker.h"
#include "inspect/watch/player.h"
#include "launch/report/disclosure.h"
#include "launch/report/style.h"
#include "launch/subject/rebuild.h"
#include "launch/support/files.h"

static struct study study;
static struct failures failures;
static struct explanation explanation;
static struct page page;
static struct stress stress;
static struct exam exam;
static const struct lab *the_lab;

static void enter(void)
{
    if (getenv(SEARCH_VARIABLE))
        join_search(getenv(SEARCH_VARIABLE));
    if (!getenv(TAPE_VARIABLE))
        return;
    play_tape(getenv(TAPE_VARIABLE));
    exit(STATUS_VALID);
}

static void set_up(const struct lab *lab)
{
    the_lab = lab;
    if (lab->options.inspect.page_path)
        document_check(lab->options.inspect.page_path, lab_home(&lab->subject.facts));
}

static void show_steps(const struct lab *lab, const struct attempt *attempt)
{
    const struct trace *trace = attempt->trace;
    FILE *out = lab->run->out;
    if (!lab->options.inspect.steps || attempt->entry->role == TRACE_LAST_CHECK)
        return;
    if (trace->request_count > MOST_STEPS)
        die("%s: --steps is for traces of up to %d requests, and this one has %" PRIu32,
            attempt->entry->name, MOST_STEPS, trace->request_count);
    struct steps_report report = {out, trace, &lab->subject};
    if (study_learn_layout(&study, &attempt->job.plan))
        report_steps_heading(out, attempt->entry->name, &study.layout);
    if (study.obstacle || !go_through_steps(&study, trace, report_step, &report))
        die("--steps cannot be shown, since %s", study.obstacle);
    fputc('\n', out);
}

static void report_long_copy(FILE *out, const struct long_copy *copy, const char *trace_name,
                             uint32_t line)
{
    fputs("Warning: a memcpy reads past the old block, into the next live one, at line ", out);
    fprintf(out, "%" PRIu32 "\n         of ", line);
    print_plain(out, trace_name);
    fprintf(out, ": it copies %" PRIu64 " bytes from a block of %" PRIu64 ".\n", copy->length,
            copy->old_size);
    if (!may_disclose(DISCLOSE_LINE))
        return;
    fprintf(out, "%9s", "");
    print_plain(out, short_path(copy->line->file->path));
    fprintf(out, ":%u in %s:\n", copy->line->number, copy->line->function);
    print_code(out, LABEL_WIDTH, text_of(copy->line));
}

static void after_job(const struct lab *lab, const struct attempt *attempt,
                      struct check_record *record)
{
    static bool has_looked;
    uint32_t step = record->remarks.long_copy_step;
    if (record->failure.kind != FAILURE_NONE) {
        record->failure = failures_add(&failures, lab, attempt, record->failure);
    } else if (step > 0 && !has_looked && may_rerun(lab) && may_disclose(DISCLOSE_WHAT)) {
        /* The replay only gives grounds for suspicion. The watched build confirms it. */
        struct long_copy copy;
        has_looked = true;
        if (find_long_copy(&copy, &study, &attempt->job.plan, step))
            report_long_copy(lab->run->out, &copy, attempt->entry->name,
                             attempt->trace->lines[step - 1]);
    }
}

static bool keep_trace(const struct lab *lab, struct attempt *attempt)
{
    const struct inspect_options *options = &lab->options.inspect;
    const struct result *result = attempt->result;
    struct check_plan *plan = &attempt->job.plan;
    bool has_failed = result->verdict == VERDICT_FAILED;
    if (options->shrink_path && !has_failed)
        fputs("The trace does not fail, so there is nothing to shrink.\n", lab->run->out);
    if (options->page_path) {
        /* A file that needs the course's zeros has passed only with those. */
        enum filling passing = result->extras->needs_zeros ? FILL_ZEROS : plan->filling;
        page_add(&page, result, plan,
                 has_failed ? failures.inquiries[failures.count - 1].job.plan.filling : passing);
    }
    if (has_failed || !options->explain || plan->far || attempt->entry->role == TRACE_LAST_CHECK)
        return has_failed;
    explanation_add(&explanation, (struct sample){result, attempt->trace, plan->placements},
                    &attempt->job);
    plan->placements = NULL;
    return true;
}

static bool run_tests(const struct lab *lab, struct words *rows)
{
    if (lab->options.tests.stress) {
        stress_fully(&stress, lab, &study);
        words_add(rows, "Stress\t%zu\t%zu", stress.ordinary_count,
                  stress.count - stress.ordinary_count);
    }
    if (lab->options.tests.checker) {
        examine_checker(&exam, job_for_trials(lab), &study);
        words_add(rows, "Checker\t%u\t%u", exam.caught, exam.tried);
    }
    return stress.count == 0 && exam.caught == exam.tried && !exam.is_at_fault;
}

static void report_tests(const struct lab *lab)
{
    const struct score *score = &lab->run->summary.score;
    if (lab->options.tests.checker)
        report_exam(lab->run->out, &exam, lab->subject.facts.checker.name);
    if (lab->options.tests.stress) {
        report_stress(lab->run->out, &stress, lab);
    } else if (is_for_a_person(lab) && may_rerun(lab) && !has_tests(&lab->options) &&
               !lab->options.rules.sparse && score->valid > 0 && score->failed == 0) {
        struct stress brief = {.count = 0};
        stress_briefly(&brief, lab);
        report_brief_stress(lab->run->out, &brief);
        witness_free(brief.discoveries->witness);
    }
}

static void add(const struct lab *lab, enum occasion occasion)
{
    const char *page_path = lab->options.inspect.page_path;
    if (occasion == BEFORE_TABLES) {
        failures_investigate(&failures, lab, &study);
        explain_run(&explanation, lab, &study);
        if (lab->options.platform.gradescope_path || page_path)
            failures_describe(&failures);
    } else if (occasion == BEFORE_VERDICT) {
        failures_report(&failures, lab->run->out, lab);
    } else if (occasion == AFTER_VERDICT) {
        if (explanation.has_advice)
            report_advice(lab->run->out, &explanation.advice, explanation.lines_left);
        report_tests(lab);
    } else if (occasion == AT_END && page_path) {
        page_write(&page, lab, explanation.has_advice ? &explanation.advice : NULL, &study);
        print_message(stderr, "Wrote %s; open it in a browser.\n", page_path);
    }
}

static void add_keys(struct json *json, enum json_place place, const struct result *result)
{
    if (place == BEFORE_MESSAGE)
        report_hints_as_json(json, result->extras->hints);
    else if (place == AFTER_MESSAGE)
        report_finding_as_json(json, result->extras->finding, &the_lab->subject);
    else if (place == AFTER_TRACES && explanation.has_advice)
        report_advice_as_json(json, &explanation.advice);
    if (place == AFTER_TRACES && the_lab->options.tests.stress)
        report_stress_as_json(json, &stress, the_lab, add_keys);
    if (place == AFTER_TRACES && the_lab->options.tests.checker)
        report_exam_as_json(json, &exam);
}

const struct inspector mdriver_inspection = {enter,      set_up,    show_steps, after_job,
                                             keep_trace, run_tests, add,        add_keys};
