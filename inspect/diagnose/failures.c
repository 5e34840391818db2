#include "failures.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "hints.h"
#include "launch/report/disclosure.h"
#include "launch/report/failure_report.h"
#include "launch/report/style.h"
#include "launch/subject/trace_tools.h"
#include "launch/support/output_file.h"
#include "launch/support/process.h"
#include "launch/support/words.h"
#include "next_steps.h"
#include "other_width.h"
#include "report_finding.h"
#include "rerun.h"
#include "shrink.h"
#include "source_lines.h"

struct failure failures_add(struct failures *failures, const struct lab *lab,
                            const struct attempt *attempt, struct failure failure)
{
    struct inquiry inquiry = {attempt->job, failure, .leader = failures->count};
    inquiry.job.plan.placements = NULL;
    if (may_rerun(lab)) {
        inquiry.job = reproduce(&attempt->job, &inquiry.as_found, failures->count == 0);
        failure = trace_back(&inquiry.job, inquiry.as_found);
    }
    size_t count = ++failures->count;
    failures->traces = resize_array(failures->traces, count, sizeof *failures->traces);
    failures->inquiries = resize_array(failures->inquiries, count, sizeof inquiry);
    failures->traces[count - 1] = (struct failed_trace){attempt->trace, attempt->result};
    failures->inquiries[count - 1] = inquiry;
    return failure;
}

static enum width_verdict compare_widths(const struct failures *failures, const struct lab *lab,
                                         size_t index)
{
    const struct failure *failure = &failures->traces[index].result->failure;
    const struct subject *subject = subject_of(&failures->inquiries[index].job.plan);
    const struct finding *finding = failures->traces[index].result->extras->finding;
    bool is_hinted =
        failures->traces[index].result->extras->hints & (HINT_CUT_POINTER | HINT_WIDE_LINKS);
    /* Building for 32 bits takes seconds, so it is only tried if something points to that. */
    bool has_sign = subject->interface->has_either_width && (!finding || finding->mixes_widths);
    if (failure->kind == FAILURE_TIMEOUT || failure->at.pass == PASS_TIMING || word_bits() == 32 ||
        failures->traces[index].result->extras->is_sparse || !(is_hinted || has_sign))
        return WIDTH_NOT_TRIED;
    struct words words = {0};
    add_rerun_options(&words, lab);
    enum width_verdict verdict =
        try_other_width(subject, &words, failures->traces[index].result->path);
    words_free(&words);
    return verdict;
}

static void withhold_suspects(struct finding *finding)
{
    if (!finding)
        return;
    finding->suspects.count = finding->word_count = 0;
    finding->stop = NULL;
}

void failures_investigate(struct failures *failures, const struct lab *lab, struct study *study)
{
    if (!may_disclose(DISCLOSE_WHAT))
        return;
    investigate(lab, may_rerun(lab) ? study : NULL, failures->inquiries, failures->count);
    for (size_t i = 0; i < failures->count && !may_disclose(DISCLOSE_LINE); i++)
        withhold_suspects(failures->inquiries[i].finding);
    /* A platform's job has no time to compile a second driver, and the word size is fixed there. */
    bool compares_widths =
        !is_for_platform(&lab->options) && failures->count > 0 && !failures->inquiries->is_made_up;
    bool passes_so_far = compares_widths; /* at the other size; one trace that fails settles it */
    for (size_t i = 0; i < failures->count && may_rerun(lab); i++) {
        struct inquiry *inquiry = &failures->inquiries[i];
        struct result *result = failures->traces[i].result;
        unsigned *hints = &result->extras->hints;
        result->extras->finding = failures->inquiries[inquiry->leader].finding;
        *hints = inquiry->leader == i
                     ? find_hints(&inquiry->job, &result->failure, result->extras->finding)
                     : failures->traces[inquiry->leader].result->extras->hints;
        enum width_verdict verdict =
            passes_so_far ? compare_widths(failures, lab, i) : WIDTH_NOT_TRIED;
        result->extras->passes_at_other_width = passes_so_far = verdict == WIDTH_PASSES;
        if (verdict == WIDTH_FAILS_TOO && inquiry->leader == i)
            *hints &= ~(unsigned)(HINT_CUT_POINTER | HINT_WIDE_LINKS);
        if (compares_widths && *hints & (HINT_CUT_POINTER | HINT_WIDE_LINKS))
            inquiry->lack_of_32_bits = lack_of_32_bits(subject_of(&inquiry->job.plan));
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

/* What the replay saw, and in which function. */
static void report_account(FILE *out, const struct inquiry *inquiry, const struct result *result)
{
    if (may_disclose(DISCLOSE_WHAT))
        report_failure(out, &inquiry->job.plan, &result->failure, inquiry->finding != NULL);
    print_source_lines(out, &inquiry->job.plan, result);
}

/* True if that explains the failure, since all the allocator's memory comes from that function. */
static bool report_undeclared(FILE *out, const struct facts *facts)
{
    const char *name = words_value(&facts->manifest, "undeclared");
    if (!name || word_bits() == 32 || !may_disclose(DISCLOSE_WHAT))
        return false;
    const char *place = words_value(&facts->manifest, "undeclared-at");
    const char *header = same_text(name, "sbrk")                         ? "unistd.h"
                         : starts_with(name, "m") && strstr(name, "map") ? "sys/mman.h"
                                                                         : NULL;
    bool is_cause = same_text(name, facts->grows_by);
    char *remedy =
        header ? new_string("Include <%s>, with _GNU_SOURCE defined before all headers.", header)
               : new_string("Include its header, or declare it.");
    print_entry(
        out, is_cause ? "wrong:" : "note:",
        "%s is not declared where %s calls it. C then takes its result for an int, which cuts "
        "the address to 32 bits. %s",
        name, may_disclose(DISCLOSE_LINE) ? place : "the file", remedy);
    free(remedy);
    return is_cause;
}

/* The answer comes last, so that it stays on the screen. */
static void report_diagnosis(FILE *out, const struct inquiry *inquiry, const struct result *result)
{
    const struct facts *facts = &subject_of(&inquiry->job.plan)->facts;
    if (report_undeclared(out, facts))
        return;
    const char *difference = words_value(&facts->manifest, "later-passes");
    if (difference && result->failure.at.pass != PASS_FIRST && may_disclose(DISCLOSE_WHAT))
        print_entry(out, "note:", "%s", difference);
    if (inquiry->finding)
        report_scene(out, inquiry->finding, &inquiry->job.plan);
    else if (inquiry->is_made_up)
        report_shrunk(out, inquiry->job.plan.trace);
    report_hints(out, result->extras->hints, &result->failure, inquiry->lack_of_32_bits);
    if (inquiry->finding)
        report_answer(out, inquiry->finding, subject_of(&inquiry->job.plan));
    else if (inquiry->reason && may_disclose(DISCLOSE_LINE))
        print_entry(out, "suspects:", "none, since %s", inquiry->reason);
}

void failures_report_one(const struct failures *failures, FILE *out, const struct lab *lab,
                         size_t leader)
{
    const struct failed_trace *failed = &failures->traces[leader];
    const struct inquiry *inquiry = &failures->inquiries[leader];
    const struct check_plan *plan = &inquiry->job.plan;
    const struct failure *failure = &failed->result->failure;
    const struct options *options = lab->run->options;
    size_t others = 0;
    for (size_t i = leader + 1; i < failures->count; i++)
        others += failures->inquiries[i].leader == leader;

    if (!inquiry->is_made_up) {
        if (failures->count > 1 || options->print.verbosity > 0 || options->print.tabs)
            report_heading(out, failed->result, others);
        print_label(out, "trace:");
        print_plain(out, failed->result->path);
        fputc('\n', out);
    }
    report_account(out, inquiry, failed->result);
    if (!options->check.no_fork && (inquiry->is_made_up || may_disclose(DISCLOSE_WHAT)))
        print_next_steps(out, lab, plan, failed->result->path, failure, inquiry->finding,
                         inquiry->is_made_up);
    if (lab->options.inspect.shrink_path && !inquiry->is_made_up)
        write_shrunk(out, lab->options.inspect.shrink_path, &inquiry->job, failure);
    report_diagnosis(out, inquiry, failed->result);
}

void failures_report(const struct failures *failures, FILE *out, const struct lab *lab)
{
    for (size_t i = failures->count; i-- > 0;)
        if (failures->inquiries[i].leader == i &&
            (may_disclose(DISCLOSE_WHAT) || lab->options.inspect.shrink_path))
            failures_report_one(failures, out, lab, i);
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
            report_account(text.stream, inquiry, result);
            report_diagnosis(text.stream, inquiry, result);
        } else {
            print_entry(text.stream, "cause:", "likely the same as in %s",
                        failures->traces[leader].result->name);
        }
        result->extras->report = transcript_close(&text);
    }
}
