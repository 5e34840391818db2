/* Replays traces against the allocator, checks it and scores it. ARCHITECTURE.md has the map. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "driver/extras.h"
#include "driver/report/headline.h"
#include "driver/trace/reader.h"

static const double DEFAULT_TIMEOUT = 120;
static const double DEFAULT_REQUEST_LIMIT = 2;
static const double BYTES_A_SECOND = 100e6; /* a request may have to copy all that is live */
static const double LAST_CHANCE = 1;        /* seconds for a trace that starts after the deadline */

static struct job plan_job(const struct run *run, const struct attempt *attempt)
{
    const struct check_options *options = &run->options->check;
    const struct rules *rules = &run->summary.rules;
    bool is_timed = !options->correctness_only && attempt->entry->role != TRACE_LAST_CHECK;
    struct job job = {
        .plan = {.allocator = run->allocator,
                 .trace = attempt->trace,
                 .heap_limit = (size_t)rules->heap_limit,
                 .level = options->level,
                 .filling = options->zero_heap ? FILL_ZEROS : FILL_JUNK,
                 .is_lenient = rules->is_lenient,
                 .weighs_requests = rules->steady_points > 0},
        .label = attempt->entry->name,
        .audible = true,
        .total_limit = options->timeout,
        .no_fork = options->no_fork,
        .measure = is_timed ? time_against_libc : NULL,
    };
    if (options->timeout == NOT_GIVEN) {
        uint64_t most_live = attempt->result->peak_payload;
        double copying = most_live <= rules->heap_limit ? (double)most_live / BYTES_A_SECOND : 0;
        job.total_limit = DEFAULT_TIMEOUT;
        job.request_limit = DEFAULT_REQUEST_LIMIT + copying;
    }
    return job;
}

static void keep_to_deadline(struct job *job, double deadline)
{
    double left = fmax(deadline - monotonic_seconds(), LAST_CHANCE);
    if (deadline > 0 && (job->total_limit == 0 || job->total_limit > left))
        job->total_limit = left;
}

static void measure_trace(struct attempt *attempt, unsigned alignment)
{
    struct result *result = attempt->result;
    result->weight = attempt->trace->weight;
    result->ops = attempt->trace->request_count;
    result->peak_payload = trace_peak(attempt->trace, 1).bytes;
    attempt->needed = trace_peak(attempt->trace, alignment).bytes;
    result->util_limit =
        attempt->needed ? (double)result->peak_payload / (double)attempt->needed : 1;
}

static void take_outcome(struct result *result, const struct outcome *outcome,
                         const struct check_plan *plan, const struct rules *rules)
{
    result->heap_size = outcome->check.usage.charged;
    result->failure = outcome->check.failure;
    if (result->failure.kind != FAILURE_NONE) {
        result->verdict = VERDICT_FAILED;
        result->failure_line = failure_line(plan->trace, &result->failure);
        free(result->cause);
        result->cause = failure_headline(plan, &result->failure);
        return;
    }
    /* A trace that never holds a byte wastes none of an empty heap. */
    uint64_t payload = larger(result->peak_payload, rules->heap_allowance);
    uint64_t heap = larger(result->heap_size, rules->heap_allowance);
    result->util = heap ? (double)payload / (double)heap : 1;
    result->steady_util = exp(outcome->check.log_ratios / result->ops);
    result->seconds = outcome->seconds;
    result->libc_seconds = outcome->libc_seconds;
    result->work = outcome->work;
    result->printed = outcome->printed;
}

/* Checks and times a trace that has been read. False if it is skipped. */
static bool replay_trace(struct run *run, struct attempt *attempt)
{
    struct result *result = attempt->result;
    struct job *job = &attempt->job;
    measure_trace(attempt, run->allocator->alignment);
    *job = plan_job(run, attempt);
    char *reason = extras_fit_job(run, attempt);
    if (attempt->trace->request_count != result->ops)
        measure_trace(attempt, run->allocator->alignment);
    if (!reason && attempt->needed > job->plan.heap_limit)
        reason =
            new_string("it needs %s but the heap limit is %s; --max-heap sets the limit",
                       format_size(attempt->needed).text, format_size(job->plan.heap_limit).text);
    if (reason) {
        free(result->cause);
        result->cause = reason;
        result->verdict = VERDICT_SKIPPED;
        print_message(stderr, "%s: skipped: %s\n", result->path, reason);
        return false;
    }
    if (run->options->print.verbosity >= 2 && attempt->entry->role != TRACE_LAST_CHECK) {
        fputs("Running ", run->out);
        print_plain(run->out, result->path);
        fprintf(run->out, ": %" PRIu32 " request%s, at most %s live\n", result->ops,
                plural(result->ops), format_size(result->peak_payload).text);
    }
    keep_to_deadline(job, run->deadline);
    struct outcome outcome = extras_run_job(run, attempt);
    take_outcome(result, &outcome, &job->plan, &run->summary.rules);
    if (result->verdict == VERDICT_FAILED)
        run->form->error_line(run->scores, result, (size_t)(result - run->summary.results));
    return true;
}

static void run_trace(struct run *run, const struct suite_entry *entry, struct result *result)
{
    struct attempt attempt = {entry, new_array(1, sizeof *attempt.trace), .result = result};
    *result = (struct result){.name = entry->name, .path = entry->path};
    result->cause = trace_read(attempt.trace, entry->path, stderr);
    if (result->cause) {
        result->verdict = VERDICT_UNREADABLE;
        print_message(stderr, "%s\n", result->cause);
    } else if (replay_trace(run, &attempt) && extras_keep_trace(run, &attempt)) {
        return;
    }
    trace_free(attempt.trace);
    free(attempt.trace);
}

static enum exit_status run_suite(struct run *run)
{
    struct summary *summary = &run->summary;
    summary->results = new_array(run->suite.count, sizeof *summary->results);
    bool has_failed = false;
    bool has_bad_trace = false;
    for (size_t i = 0; i < run->suite.count; i++) {
        const struct suite_entry *entry = &run->suite.entries[i];
        if (entry->role == TRACE_LAST_CHECK && has_failed)
            break;
        run_trace(run, entry, &summary->results[i]);
        enum verdict verdict = summary->results[i].verdict;
        if (entry->role == TRACE_LAST_CHECK && verdict != VERDICT_FAILED)
            break;
        summary->count++;
        has_failed |= verdict == VERDICT_FAILED;
        has_bad_trace |= is_bad_trace(entry, &summary->results[i]);
    }
    summary->score = score_results(summary->results, summary->count, &summary->rules);
    return has_bad_trace ? STATUS_BAD_INPUT : has_failed ? STATUS_ALLOCATOR_FAILED : STATUS_VALID;
}

static void print_results(struct run *run, enum exit_status *status)
{
    extras_add(run, BEFORE_TABLES, status);
    run->form->tables(run->scores, &run->summary, run->options);
    extras_add(run, BEFORE_VERDICT, status);
    report_verdict(run->scores, &run->summary, run->form);
    if (run->options->print.grader_lines)
        report_grader_lines(run->scores, &run->summary.score);
    extras_add(run, AFTER_VERDICT, status);
    if (run->options->print.json)
        report_json(stdout, run->allocator, &run->summary, extras_add_keys);
    if (fflush(stdout) != 0 || ferror(stdout))
        die("cannot write the results: %s", strerror(errno));
    extras_add(run, AT_END, status);
}

int main(int argc, char **argv)
{
    /* By line, so that the allocator's prints and ours come out in order. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    struct options options = {.check = {CHECK_PAYLOADS, .timeout = NOT_GIVEN},
                              .print.verbosity = NOT_GIVEN};
    extras_enter(&options, argv);
    options_parse(&options, argv + (argc > 0), extras_take_word);

    struct run run = {&options, .form = &USUAL_FORM};
    run.out = run.scores = options.print.json ? stderr : stdout;
    extras_set_up(&run, &options);
    if (options.check.time_limit > 0)
        run.deadline = monotonic_seconds() + options.check.time_limit;

    enum exit_status status = run_suite(&run);
    print_results(&run, &status);
    exit((int)status); /* what the run holds is left to the system */
}
