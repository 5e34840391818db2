#include "run.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/diagnose/diagnose.h"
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
                 .zero_heap = options->zero_heap},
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

static void handle_failure(const struct run *run, const struct job *job, const char *path,
                           size_t number, struct result *result)
{
    const struct trace *trace = job->plan.trace;
    const struct failure *failure = &result->failure;
    if (!job->no_fork)
        result->failure = diagnose(job, *failure);
    result->verdict = VERDICT_FAILED;
    result->failure_line = failure_line(trace, failure);
    result->cause = failure_headline(&job->plan, failure);

    print_error_line(run->out, number, result);
    print_plain(run->out, path);
    fputc('\n', run->out);
    report_failure(run->out, &job->plan, failure);
    if (!job->no_fork)
        print_next_steps(run->out, run->options, run->subject, path, failure,
                         failed_function(trace, failure));
    if (run->options->shrink_path)
        write_shrunk(run, job, failure);
}

static void handle_success(const struct run *run, const struct check_plan *plan,
                           const struct outcome *outcome, struct result *result)
{
    /* A trace that never holds a byte wastes none of an empty heap. */
    result->util = result->heap_size ? (double)result->peak_payload / (double)result->heap_size : 1;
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

static void replay(const struct run *run, const struct trace *trace, const char *path,
                   size_t number, struct result *result)
{
    struct job job = plan_job(run, trace, result);
    size_t log_size = trace->request_count * sizeof *job.plan.placements;
    if (run->options->explain || run->options->plot_prefix)
        job.plan.placements = map_pages(log_size, PAGES_SHARED);

    struct outcome outcome = job_run(&job);
    result->heap_size = outcome.check.heap_size;
    result->failure = outcome.check.failure;
    if (result->failure.kind == FAILURE_NONE)
        handle_success(run, &job.plan, &outcome, result);
    else
        handle_failure(run, &job, path, number, result);
    if (job.plan.placements)
        unmap_pages(job.plan.placements, log_size);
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

    if (needed > run->options->heap_limit) {
        result.verdict = VERDICT_SKIPPED;
        result.cause =
            new_string("it needs %s but the heap limit is %s; --max-heap sets the limit",
                       format_size(needed).text, format_size(run->options->heap_limit).text);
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
