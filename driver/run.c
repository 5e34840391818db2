#include "run.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "driver/diagnose/diagnose.h"
#include "driver/diagnose/other_width.h"
#include "driver/diagnose/shrink.h"
#include "driver/report/next_steps.h"
#include "driver/report/plot_data.h"
#include "driver/report/report_failure.h"
#include "driver/report/report_layout.h"
#include "driver/support/format.h"
#include "driver/support/output_file.h"
#include "driver/support/support.h"
#include "driver/trace/reader.h"

static const double DEFAULT_TIMEOUT = 120;
static const double DEFAULT_REQUEST_LIMIT = 2;
static const double BYTES_A_SECOND = 100e6; /* a request may have to copy all that is live */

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
        .total_limit = options->timeout,
        .no_fork = options->no_fork,
    };
    if (options->timeout == NOT_GIVEN) {
        job.total_limit = DEFAULT_TIMEOUT;
        job.request_limit = DEFAULT_REQUEST_LIMIT + (double)result->peak_payload / BYTES_A_SECOND;
    }
    if (options->has_stop) {
        job.plan.focus = (struct focus){FOCUS_DEBUGGER, .at = options->stop};
        job.plan.repeat_all = true;
        job.audible_pass = options->stop.pass;
    }
    return job;
}

static void print_error_line(FILE *out, size_t number, const struct result *result)
{
    fprintf(out, "ERROR [trace %zu, line %" PRIu32 "]: %s\n  trace:    ", number,
            result->failure_line, result->cause);
}

static void write_shrunk(const struct run *run, const struct job *job,
                         const struct failure *failure)
{
    enum { SHOWN_REQUESTS = 20 };
    const char *path = run->options->shrink_path;
    if (failure->kind == FAILURE_TIMEOUT) {
        fputs("A trace that is only too slow cannot be shrunk; nothing was written.\n", run->out);
        return;
    }
    struct trace small = shrink(job, failure);
    struct output_file file = output_open(path, "");
    trace_print(file.stream, &small);
    output_commit(&file);

    fprintf(run->out, "Shrunk from %" PRIu32 " to %" PRIu32 " request%s in ",
            job->plan.trace->request_count, small.request_count, plural(small.request_count));
    print_plain(run->out, path);
    fputc('\n', run->out);
    for (uint32_t i = 0; small.request_count <= SHOWN_REQUESTS && i < small.request_count; i++) {
        fputs("    ", run->out);
        trace_print_request(run->out, &small, i);
        fputc('\n', run->out);
    }
    trace_free(&small);
}

/* One trace that fails at both word sizes settles it. */
static void compare_widths(const struct run *run, const char *path, struct result *result)
{
    static bool is_settled;
    if (is_settled || result->failure.kind == FAILURE_TIMEOUT ||
        result->failure.at.pass == PASS_TIMING)
        return;
    struct words options = {0};
    add_rerun_options(&options, run->options, run->subject);
    result->passes_at_other_width = try_other_width(run->subject, &options, path) == WIDTH_PASSES;
    is_settled = !result->passes_at_other_width;
    words_free(&options);
}

static void handle_failure(const struct run *run, const struct job *job, const char *path,
                           size_t number, struct result *result)
{
    const struct trace *trace = job->plan.trace;
    const struct failure *failure = &result->failure;
    if (!job->no_fork && !run->options->brief) {
        result->failure = diagnose(job, *failure);
        compare_widths(run, path, result);
    }
    result->verdict = VERDICT_FAILED;
    result->failure_line = failure_line(trace, failure);
    result->cause = failure_headline(&job->plan, failure);

    print_error_line(run->out, number, result);
    print_plain(run->out, path);
    fputc('\n', run->out);
    report_failure(run->out, &job->plan, failure);
    if (!job->no_fork)
        print_next_steps(run->out, run->options, run->subject, path, failure,
                         failed_function(&job->plan, failure));
    if (run->options->shrink_path)
        write_shrunk(run, job, failure);
}

static void handle_success(const struct run *run, const struct check_plan *plan,
                           const struct outcome *outcome, struct result *result)
{
    /* A trace that never holds a byte wastes none of an empty heap. */
    uint64_t allowance = run->subject->course->heap_allowance;
    uint64_t charged = larger(result->heap_size, allowance);
    result->util = charged ? (double)larger(result->peak_payload, allowance) / (double)charged : 1;
    result->steady_util = exp(outcome->check.usage.log_ratios / result->ops);
    result->seconds = outcome->seconds;
    result->libc_seconds = outcome->libc_seconds;
    if (run->options->explain) {
        struct layout layout =
            layout_at_peak(plan->trace, plan->placements, run->subject->alignment);
        report_layout(run->out, result->name, plan->trace, &layout);
    }
    if (run->options->plot_prefix)
        write_plot_data(run->options->plot_prefix, plan->trace, plan->placements);
    if (run->options->shrink_path)
        fputs("The trace does not fail, so there is nothing to shrink.\n", run->out);
}

/* Junk in new memory brings mistakes out, but a course passes those that its own memory hides. */
static struct outcome run_leniently(const struct job *job)
{
    struct outcome outcome = job_run(job);
    enum failure_kind kind = outcome.check.failure.kind;
    if (kind == FAILURE_NONE || kind == FAILURE_TIMEOUT || !job->plan.is_lenient || job->no_fork ||
        job->plan.filling != FILL_JUNK || job->plan.subject->interface->memory != MEMORY_BREAK)
        return outcome;
    struct job as_in_course = *job;
    as_in_course.plan.filling = FILL_NOTHING;
    as_in_course.plan.repeat_all = true;
    as_in_course.audible = false;
    if (kind == FAILURE_HANG)
        as_in_course.request_limit = KNOWN_HANG_LIMIT;
    struct outcome second = job_run(&as_in_course);
    if (second.check.failure.kind != FAILURE_NONE)
        return outcome;
    second.check.remarks = outcome.check.remarks;
    second.check.remarks.needs_zeros = true;
    return second;
}

static void replay(const struct run *run, const struct trace *trace, const char *path,
                   size_t number, struct result *result)
{
    struct job job = plan_job(run, trace, result);
    size_t log_size = trace->request_count * sizeof *job.plan.placements;
    if (run->options->explain || run->options->plot_prefix)
        job.plan.placements = map_pages(log_size, PAGES_SHARED);

    struct outcome outcome = run_leniently(&job);
    result->heap_size = outcome.check.usage.charged;
    report_remarks(run->out, &job.plan, &outcome.check.remarks, result->name, run->said);
    result->failure = outcome.check.failure;
    if (result->failure.kind == FAILURE_NONE)
        handle_success(run, &job.plan, &outcome, result);
    else
        handle_failure(run, &job, path, number, result);
    if (job.plan.placements)
        unmap_pages(job.plan.placements, log_size);
}

/* Why the trace cannot be asked of this allocator, for the caller to free, or NULL if it can. */
static char *reason_to_skip(const struct run *run, const struct trace *trace, uint64_t needed)
{
    if (needed > run->options->heap_limit)
        return new_string("it needs %s but the heap limit is %s; --max-heap sets the limit",
                          format_size(needed).text, format_size(run->options->heap_limit).text);
    for (uint32_t i = 0; run->is_fallback && !run->subject->realloc && i < trace->request_count;
         i++)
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

struct result run_trace(const struct run *run, const struct suite_entry *entry, size_t number)
{
    struct result result = {.name = entry->name};
    struct trace trace;
    result.cause = trace_read(&trace, entry->path, stderr);
    if (result.cause) {
        result.verdict = VERDICT_UNREADABLE;
        fprintf(stderr, "%s\n", result.cause);
        return result;
    }
    result.weight = trace.weight;
    result.ops = trace.request_count;
    result.peak_payload = trace_peak(&trace, 1).bytes;
    uint64_t needed = trace_peak(&trace, run->subject->alignment).bytes;
    result.util_limit = needed ? (double)result.peak_payload / (double)needed : 1;

    result.cause = reason_to_skip(run, &trace, needed);
    if (result.cause) {
        result.verdict = VERDICT_SKIPPED;
        fprintf(stderr, "%s: skipped: %s\n", entry->path, result.cause);
    } else {
        if (run->options->verbosity >= 2) {
            fputs("Running ", run->out);
            print_plain(run->out, entry->path);
            fprintf(run->out, ": %" PRIu32 " request%s, at most %s live\n", result.ops,
                    plural(result.ops), format_size(result.peak_payload).text);
        }
        replay(run, &trace, entry->path, number, &result);
    }
    trace_free(&trace);
    return result;
}
