#include "run.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "driver/heap/sparse.h"
#include "driver/replay/traits.h"
#include "driver/report/plot_data.h"
#include "driver/report/report_index.h"
#include "driver/report/report_remarks.h"
#include "driver/report/report_steps.h"
#include "driver/subject/rebuild.h"
#include "driver/support/format.h"
#include "driver/support/support.h"
#include "driver/trace/reader.h"

static const double DEFAULT_TIMEOUT = 120;
static const double DEFAULT_REQUEST_LIMIT = 2;
static const double BYTES_A_SECOND = 100e6; /* a request may have to copy all that is live */
static const double COUNTING_SLOWDOWN = 5;
static const double LAST_CHANCE = 1; /* seconds for a trace that starts after the deadline */

static const uint64_t GIANT = (uint64_t)1 << 40; /* bytes at once; no machine has that */

static void set_limits(struct job *job, const struct run *run, const struct result *result)
{
    job->total_limit = run->options->timeout;
    if (job->total_limit == NOT_GIVEN) {
        job->total_limit = DEFAULT_TIMEOUT;
        job->request_limit =
            DEFAULT_REQUEST_LIMIT +
            (job->plan.is_sparse ? 0 : (double)result->peak_payload / BYTES_A_SECOND);
    }
    if (job->counts_work)
        job->total_limit *= COUNTING_SLOWDOWN;
    double left = fmax(run->deadline - monotonic_seconds(), LAST_CHANCE);
    if (run->deadline > 0 && (job->total_limit == 0 || job->total_limit > left))
        job->total_limit = left;
}

static struct job plan_job(const struct run *run, const struct trace *trace,
                           const struct result *result)
{
    const struct options *options = run->options;
    struct job job = {
        .plan = {.subject = run->subject,
                 .trace = trace,
                 .heap_limit = (size_t)options->heap_limit,
                 .level = options->level,
                 .filling = options->zero_heap ? FILL_ZEROS : FILL_JUNK,
                 .is_lenient = run->subject->course->is_lenient && !options->strict},
        .label = result->name,
        .timed = !options->correctness_only && !options->has_stop,
        .audible = true,
        .counts_work = options->counts_work,
        .no_fork = options->no_fork,
    };
    if (result->is_sparse) {
        job.plan.is_sparse = true;
        job.plan.heap_limit = (size_t)SPARSE_LIMIT;
        job.plan.filling = FILL_NOTHING;
        job.timed = false;
    }
    set_limits(&job, run, result);
    if (options->has_stop) {
        job.plan.focus = (struct focus){FOCUS_DEBUGGER, .at = options->stop};
        job.plan.repeat_all = true;
        job.audible_pass = options->stop.pass;
    }
    return job;
}

static void show_steps(struct run *run, const struct check_plan *plan, const char *name)
{
    if (plan->trace->request_count > MOST_STEPS)
        die("%s: --steps is for traces of up to %d requests, and this one has %" PRIu32, name,
            MOST_STEPS, plan->trace->request_count);
    struct steps_report report = {run->out, plan->trace, run->subject};
    if (study_learn_layout(&run->study, plan))
        report_steps_heading(run->out, name, &run->study.layout);
    if (run->study.obstacle || !go_through_steps(&run->study, plan->trace, report_step, &report))
        die("--steps cannot be shown, since %s", run->study.obstacle);
    fputc('\n', run->out);
}

/* The replay only gives grounds for suspicion. The watched build confirms it, and has the line. */
static void check_long_copy(struct run *run, const struct check_plan *plan, const char *name,
                            uint32_t step)
{
    struct long_copy copy;
    if (step == 0 || run->said.long_copy_step > 0 || run->options->brief || run->options->no_fork)
        return;
    run->said.long_copy_step = step;
    if (find_long_copy(&copy, &run->study, plan, step))
        report_long_copy(run->out, &copy, name, plan->trace->lines[step - 1]);
}

static void handle_success(struct run *run, const struct check_plan *plan,
                           const struct outcome *outcome, struct result *result)
{
    /* A trace that never holds a byte wastes none of an empty heap. */
    uint64_t allowance = run->subject->course->heap_allowance;
    uint64_t charged = larger(result->heap_size, allowance);
    result->util = charged ? (double)larger(result->peak_payload, allowance) / (double)charged : 1;
    result->steady_util = exp(outcome->check.usage.log_ratios / result->ops);
    result->seconds = outcome->seconds;
    result->work = outcome->work;
    result->printed = outcome->printed;
    result->libc_seconds = outcome->libc_seconds;
    check_long_copy(run, plan, result->name, outcome->check.remarks.long_copy_step);
    if (run->options->plot_prefix)
        write_plot_data(run->options->plot_prefix, plan->trace, plan->placements);
    if (run->options->shrink_path)
        fputs("The trace does not fail, so there is nothing to shrink.\n", run->out);
}

/* Junk in new memory brings mistakes out, but a course passes those that its own memory hides. */
static struct outcome run_leniently(struct job *job)
{
    struct outcome outcome = job_run(job);
    enum failure_kind kind = outcome.check.failure.kind;
    if (kind == FAILURE_NONE || kind == FAILURE_TIMEOUT || !job->plan.is_lenient || job->no_fork ||
        job->plan.filling != FILL_JUNK || job->plan.subject->traits.memory != MEMORY_BREAK)
        return outcome;
    struct job as_in_course = *job;
    as_in_course.plan.filling = FILL_NOTHING;
    as_in_course.plan.repeat_all = true;
    as_in_course.audible = false;
    if (kind == FAILURE_HANG)
        as_in_course.request_limit = KNOWN_HANG_LIMIT;
    struct outcome second = job_run(&as_in_course);
    const struct failure *failure = &second.check.failure;
    /* If the junk only hides the failure that the course would see, that one is to be explained. */
    if (failure->kind && failure->kind != FAILURE_TIMEOUT && failure->at.pass == PASS_FIRST &&
        outcome.check.failure.at.pass == PASS_FIRST &&
        failure->at.step > outcome.check.failure.at.step) {
        job->plan.filling = FILL_ZEROS;
        return second;
    }
    if (failure->kind)
        return outcome;
    second.printed = outcome.printed;
    second.check.remarks = outcome.check.remarks;
    second.check.remarks.needs_zeros = true;
    return second;
}

/* Returns whether the trace is still needed. */
static bool replay(struct run *run, struct failed_trace candidate, struct job job)
{
    struct result *result = candidate.result;
    const struct trace *trace = candidate.trace;
    size_t log_size = trace->request_count * sizeof *job.plan.placements;
    bool is_drawn = !result->is_sparse;
    if (is_drawn && (run->options->explain || run->options->plot_prefix || run->options->page_path))
        job.plan.placements = map_pages(log_size, PAGES_SHARED);

    if (run->options->steps)
        show_steps(run, &job.plan, result->name);
    struct outcome outcome = run_leniently(&job);
    result->heap_size = outcome.check.usage.charged;
    report_remarks(run->out, &job.plan, &outcome.check.remarks, result->name, &run->said);
    result->failure = outcome.check.failure;
    if (result->failure.kind == FAILURE_NONE)
        handle_success(run, &job.plan, &outcome, result);
    else
        failures_add(&run->failures, run->options, candidate, &job);
    if (run->options->page_path) {
        /* A file that needs the course's zeros has passed only with those. */
        struct check_plan plan = job.plan;
        if (result->verdict == VERDICT_FAILED)
            plan.filling = run->failures.inquiries[run->failures.count - 1].job.plan.filling;
        else if (outcome.check.remarks.needs_zeros)
            plan.filling = FILL_ZEROS;
        page_add(&run->page, result, &plan);
    }
    bool is_sample = is_drawn && run->options->explain && result->verdict == VERDICT_VALID;
    if (is_sample)
        explanation_add(&run->explanation,
                        (struct sample){result, candidate.trace, job.plan.placements}, &job);
    else if (job.plan.placements)
        unmap_pages(job.plan.placements, log_size);
    return is_sample || result->verdict == VERDICT_FAILED;
}

/* Why a trace cannot be run on a sparse heap here, or NULL. */
static const char *sparse_obstacle(const struct run *run, bool is_named)
{
    const struct options *options = run->options;
    const struct course *interface = run->subject->interface;
    if (interface->memory != MEMORY_BREAK || interface->int_steps)
        return "a sparse heap needs a mem_sbrk that takes 64 bits, as in the later courses";
    if (options->stock && !options->sparse && !is_named)
        return "the course runs it in mdriver-emulate only";
    if (options->no_fork || options->steps || options->plot_prefix || options->page_path)
        return "a sparse heap cannot be shown by a debugger, --steps, --html or --plot-data";
    return sparse_driver(&run->subject->facts)->obstacle;
}

/* Why the trace cannot be asked of this allocator, for the caller to free, or NULL if it can. */
static char *reason_to_skip(const struct run *run, const struct check_plan *plan, uint64_t needed,
                            bool is_named)
{
    const struct trace *trace = plan->trace;
    const char *obstacle = plan->is_sparse ? sparse_obstacle(run, is_named) : NULL;
    if (obstacle && run->options->sparse)
        die("%s", obstacle);
    if (obstacle || (plan->is_sparse && needed > SPARSE_LIMIT))
        return new_string("it needs %s, more than any real heap; %s", format_size(needed).text,
                          obstacle ? obstacle : "even a sparse one is too small");
    if (trace->request_count == 0)
        return new_string("none of its requests fits the allocator's limits");
    if (needed > run->options->heap_limit && !plan->is_sparse)
        return new_string("it needs %s but the heap limit is %s; --max-heap sets the limit",
                          format_size(needed).text, format_size(run->options->heap_limit).text);
    bool spares_realloc = run->is_fallback && !run->subject->realloc &&
                          run->subject->origin != RULES_CHOSEN &&
                          !run->subject->facts.handout.was_named;
    for (uint32_t i = 0; spares_realloc && i < trace->request_count; i++)
        if (trace->requests[i].kind == REQUEST_REALLOC)
            return new_string("it needs %s, which some courses leave out",
                              run->subject->facts.realloc.name);
    uint64_t limit = run->subject->interface->largest_request;
    for (uint32_t i = 0; limit > 0 && i < trace->request_count; i++)
        if (trace->requests[i].size > limit)
            return new_string("line %" PRIu32 " asks for %s, and the course for no more than %s",
                              trace->lines[i], format_size(trace->requests[i].size).text,
                              format_size(limit).text);
    return NULL;
}

/* Returns the bytes that it needs at once, with that alignment. */
static uint64_t measure_trace(struct result *result, const struct trace *trace, unsigned alignment)
{
    result->weight = trace->weight;
    result->ops = trace->request_count;
    result->peak_payload = trace_peak(trace, 1).bytes;
    uint64_t needed = trace_peak(trace, alignment).bytes;
    result->util_limit = needed ? (double)result->peak_payload / (double)needed : 1;
    return needed;
}

/* Returns as replay does. */
static bool run_readable(struct run *run, struct failed_trace candidate, bool is_named)
{
    struct result *result = candidate.result;
    struct trace *trace = candidate.trace;
    uint64_t needed = measure_trace(result, trace, run->subject->alignment);
    result->is_sparse =
        run->options->sparse || (result->peak_payload > larger(GIANT, run->options->heap_limit) &&
                                 !run->subject->interface->is_plain);
    struct job job = plan_job(run, trace, result);
    if (run->subject->interface->is_plain) {
        tailor_job(&job, trace);
        result->left_out = result->ops - trace->request_count;
        needed = measure_trace(result, trace, run->subject->alignment);
    }
    result->cause = reason_to_skip(run, &job.plan, needed, is_named);
    if (result->cause) {
        result->verdict = VERDICT_SKIPPED;
        print_message(stderr, "%s: skipped: %s\n", result->path, result->cause);
        return false;
    }
    struct moment stop = run->options->stop;
    if (run->options->has_stop && stop.step > result->ops)
        die("--stop-at %" PRIu32 " is past the end of %s, which has %" PRIu32 " request%s",
            stop.step, result->path, result->ops, plural(result->ops));
    if (run->options->has_stop && stop.pass == PASS_CALLOC && !run->subject->calloc)
        die("--stop-at names the calloc pass, but the file has no calloc");
    if (run->options->verbosity >= 2) {
        fputs("Running ", run->out);
        print_plain(run->out, result->path);
        fprintf(run->out, ": %" PRIu32 " request%s, at most %s live\n", result->ops,
                plural(result->ops), format_size(result->peak_payload).text);
    }
    return replay(run, candidate, job);
}

void run_trace(struct run *run, const struct suite_entry *entry, size_t number,
               struct result *result)
{
    *result = (struct result){.name = entry->name, .path = entry->path};
    struct trace *trace = new_array(1, sizeof *trace);
    bool is_kept = false;
    result->cause = trace_read(trace, entry->path, stderr);
    if (result->cause) {
        result->verdict = VERDICT_UNREADABLE;
        print_message(stderr, "%s\n", result->cause);
    } else {
        is_kept = run_readable(run, (struct failed_trace){trace, result}, entry->named);
    }
    if (result->verdict == VERDICT_FAILED)
        report_error_line(run->scores, result, number,
                          run->options->stock &&
                              run->subject->course->table_form != TABLE_NUMBERED);
    if (!is_kept) {
        trace_free(trace);
        free(trace);
    }
}
