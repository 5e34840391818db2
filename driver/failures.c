#include "failures.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/diagnose/diagnose.h"
#include "driver/diagnose/other_width.h"
#include "driver/diagnose/shrink.h"
#include "driver/report/next_steps.h"
#include "driver/report/report_failure.h"
#include "driver/report/report_finding.h"
#include "driver/report/style.h"
#include "driver/support/format.h"
#include "driver/support/output_file.h"
#include "driver/support/support.h"
#include "driver/support/transcript.h"

static bool may_rerun(const struct options *options)
{
    return !options->no_fork && !options->brief;
}

void failures_add(struct failures *failures, const struct options *options,
                  struct failed_trace failed, const struct job *job)
{
    struct result *result = failed.result;
    struct inquiry inquiry = {*job, result->failure, .leader = failures->count};
    inquiry.job.plan.placements = NULL;
    if (may_rerun(options)) {
        inquiry.job = reproduce(job, &inquiry.as_found, failures->count == 0);
        result->failure = trace_back(&inquiry.job, inquiry.as_found);
    }
    result->verdict = VERDICT_FAILED;
    result->failure_line = failure_line(failed.trace, &result->failure);
    result->cause = failure_headline(&job->plan, &result->failure);

    size_t count = ++failures->count;
    failures->traces = resize_array(failures->traces, count, sizeof failed);
    failures->inquiries = resize_array(failures->inquiries, count, sizeof inquiry);
    failures->traces[count - 1] = failed;
    failures->inquiries[count - 1] = inquiry;
}

static enum width_verdict compare_widths(const struct failures *failures,
                                         const struct options *options, size_t index)
{
    const struct failure *failure = &failures->traces[index].result->failure;
    const struct subject *subject = failures->inquiries[index].job.plan.subject;
    const struct finding *finding = failures->traces[index].result->finding;
    bool is_hinted = failure->hints & (HINT_CUT_POINTER | HINT_WIDE_LINKS);
    /* The other build is slow, so it takes a sign. Nobody asks for 32 bits by accident. */
    bool has_sign = subject->interface->has_either_width && (!finding || finding->mixes_widths);
    if (failure->kind == FAILURE_TIMEOUT || failure->at.pass == PASS_TIMING || word_bits() == 32 ||
        failures->traces[index].result->is_sparse || !(is_hinted || has_sign))
        return WIDTH_NOT_TRIED;
    struct words words = {0};
    add_rerun_options(&words, options, subject);
    enum width_verdict verdict =
        try_other_width(subject, &words, failures->traces[index].result->path);
    words_free(&words);
    return verdict;
}

void failures_investigate(struct failures *failures, const struct options *options,
                          struct study *study)
{
    investigate(may_rerun(options) ? study : NULL, failures->inquiries, failures->count);
    /* A platform's job has no time to compile a second driver, and the word size is fixed there. */
    bool compares_widths = !is_for_platform(options);
    bool passes_so_far = compares_widths; /* at the other size; one trace that fails settles it */
    for (size_t i = 0; i < failures->count && may_rerun(options); i++) {
        const struct inquiry *inquiry = &failures->inquiries[i];
        struct result *result = failures->traces[i].result;
        unsigned *hints = &result->failure.hints;
        result->finding = failures->inquiries[inquiry->leader].finding;
        *hints = inquiry->leader == i ? find_hints(&inquiry->job, &result->failure, result->finding)
                                      : failures->traces[inquiry->leader].result->failure.hints;
        enum width_verdict verdict =
            passes_so_far ? compare_widths(failures, options, i) : WIDTH_NOT_TRIED;
        result->passes_at_other_width = passes_so_far = verdict == WIDTH_PASSES;
        if (verdict == WIDTH_FAILS_TOO && inquiry->leader == i)
            *hints &= ~(unsigned)(HINT_CUT_POINTER | HINT_WIDE_LINKS);
        if (compares_widths && *hints & (HINT_CUT_POINTER | HINT_WIDE_LINKS))
            result->failure.lack_of_32_bits = lack_of_32_bits(inquiry->job.plan.subject);
    }
}

static void write_shrunk(FILE *out, const char *path, const struct job *job,
                         const struct failure *failure)
{
    enum { SHOWN_REQUESTS = 20 };
    if (failure->kind == FAILURE_TIMEOUT) {
        fputs("A trace that is only too slow cannot be shrunk; nothing was written.\n", out);
        return;
    }
    struct trace small = shrink(job, failure);
    struct output_file file = output_open(path, "");
    trace_print(file.stream, &small);
    output_commit(&file);

    fprintf(out, "Shrunk from %" PRIu32 " to %" PRIu32 " request%s in ",
            job->plan.trace->request_count, small.request_count, plural(small.request_count));
    print_plain(out, path);
    fputc('\n', out);
    for (uint32_t i = 0; small.request_count <= SHOWN_REQUESTS && i < small.request_count; i++) {
        fputs("    ", out);
        trace_print_request(out, &small, i);
        fputc('\n', out);
    }
    trace_free(&small);
}

/* The answer comes last, so that it stays on the screen. */
static void report_diagnosis(FILE *out, const struct inquiry *inquiry,
                             const struct failure *failure)
{
    if (inquiry->finding)
        report_scene(out, inquiry->finding, &inquiry->job.plan);
    report_hints(out, failure);
    if (inquiry->finding)
        report_answer(out, inquiry->finding, inquiry->job.plan.subject);
    else if (inquiry->reason)
        print_entry(out, "suspects:", "none, since %s", inquiry->reason);
}

static void report_cause(const struct failures *failures, FILE *out, const struct options *options,
                         size_t leader)
{
    const struct failed_trace *failed = &failures->traces[leader];
    const struct inquiry *inquiry = &failures->inquiries[leader];
    const struct check_plan *plan = &inquiry->job.plan;
    const struct failure *failure = &failed->result->failure;
    size_t others = 0;
    for (size_t i = leader + 1; i < failures->count; i++)
        others += failures->inquiries[i].leader == leader;

    if (failures->count > 1 || options->verbosity > 0 || options->tabs)
        report_heading(out, failed->result, others);
    print_label(out, "trace:");
    print_plain(out, failed->result->path);
    fputc('\n', out);
    report_failure(out, plan, failure, inquiry->finding != NULL);
    if (!options->no_fork)
        print_next_steps(out, options, plan, failed->result->path, failure, inquiry->finding);
    if (options->shrink_path)
        write_shrunk(out, options->shrink_path, &inquiry->job, failure);
    report_diagnosis(out, inquiry, failure);
}

void failures_report(const struct failures *failures, FILE *out, const struct options *options)
{
    for (size_t i = failures->count; i-- > 0;)
        if (failures->inquiries[i].leader == i)
            report_cause(failures, out, options, i);
}

void failures_describe(const struct failures *failures)
{
    for (size_t i = 0; i < failures->count; i++) {
        struct result *result = failures->traces[i].result;
        size_t leader = failures->inquiries[i].leader;
        struct transcript text;
        report_heading(transcript_open(&text), result, 0);
        const struct inquiry *inquiry = &failures->inquiries[i];
        if (leader == i) {
            report_failure(text.stream, &inquiry->job.plan, &result->failure,
                           inquiry->finding != NULL);
            report_diagnosis(text.stream, inquiry, &result->failure);
        } else {
            print_entry(text.stream, "cause:", "likely the same as in %s",
                        failures->traces[leader].result->name);
        }
        result->diagnosis = transcript_close(&text);
    }
}

void failures_free(struct failures *failures)
{
    for (size_t i = 0; i < failures->count; i++) {
        trace_free(failures->traces[i].trace);
        free(failures->traces[i].trace);
        finding_free(failures->inquiries[i].finding);
    }
    free(failures->traces);
    free(failures->inquiries);
}
