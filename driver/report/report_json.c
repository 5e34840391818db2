#include "report_json.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/files.h"
#include "driver/support/format.h"
#include "report_advice.h"
#include "report_failure.h"
#include "report_fault.h"
#include "report_finding.h"
#include "report_memory.h"

static void print_suspect(FILE *out, const struct statement *statement, char *why)
{
    fputs("\n      {\"file\": ", out);
    print_json_string(out, short_path(statement->source->text.path));
    fprintf(out, ", \"line\": %u, \"function\": ", statement->number);
    print_json_string(out, statement->routine->name->text);
    fputs(", \"text\": ", out);
    print_json_string(out, source_line(&statement->source->text, statement->number));
    fputs(", \"why\": ", out);
    print_json_string(out, why);
    fputc('}', out);
    free(why);
}

static void print_finding(FILE *out, const struct finding *finding, const struct subject *subject)
{
    fputs(", \"suspects\": [", out);
    for (size_t i = 0; finding && i < finding->suspects.count; i++) {
        const struct fact *fact = &finding->suspects.list[i];
        fputs(i > 0 ? "," : "", out);
        print_suspect(out, fact->statement, describe_fact(fact, finding, subject));
    }
    fputc(']', out);
    if (!finding)
        return;
    char *wrong = describe_wrong(finding, subject, LONGEST_CHAIN);
    fputs(",\n      \"wrong\": ", out);
    print_json_string(out, wrong);
    fputs(", \"shrunk\": ", out);
    print_json_string(out, finding->trace_path);
    free(wrong);
}

static void print_error(FILE *out, const struct result *result, const struct subject *subject)
{
    const struct failure *failure = &result->failure;
    fprintf(out,
            ", \"error\": {\"kind\": \"%s\", \"pass\": \"%s\", \"request\": %" PRIu32
            ", \"line\": %" PRIu32 ", \"hints\": [",
            failure_name(failure->kind), pass_name(failure->at.pass), failure->at.step,
            result->failure_line);
    for (unsigned hint = 1; hint <= failure->hints; hint *= 2)
        if (failure->hints & hint)
            fprintf(out, "\"%s\"%s", hint_name((enum hint)hint),
                    failure->hints >= 2 * hint ? ", " : "");
    fputs("], \"message\": ", out);
    print_json_string(out, result->cause);
    print_finding(out, result->finding, subject);
    fputc('}', out);
}

static void print_measurements(FILE *out, const struct result *result)
{
    fprintf(out,
            ", \"valid\": %s, \"util\": %.6f, \"ops\": %" PRIu32 ", \"secs\": %.6g"
            ", \"peak_payload\": %" PRIu64 ", \"heap_size\": %" PRIu64
            ", \"libc_secs\": %.6g, \"weight\": %d",
            result->verdict == VERDICT_VALID ? "true" : "false", result->util, result->ops,
            result->seconds, result->peak_payload, result->heap_size, result->libc_seconds,
            (int)result->weight);
    if (result->is_sparse)
        fputs(", \"sparse\": true", out);
    if (result->left_out > 0)
        fprintf(out, ", \"left_out\": %" PRIu32, result->left_out);
    if (result->work > 0)
        fprintf(out, ", \"work\": %" PRIu64, result->work);
}

/* The results whose verdict lies from first to last. */
static void print_list(FILE *out, const struct summary *summary, const char *key,
                       enum verdict first, enum verdict last)
{
    bool empty = true;
    fprintf(out, ",\n  \"%s\": [", key);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        if (result->verdict < first || result->verdict > last)
            continue;
        fprintf(out, "%s\n    {\"name\": ", empty ? "" : ",");
        print_json_string(out, result->name);
        if (result->verdict <= VERDICT_FAILED) {
            print_measurements(out, result);
            if (result->verdict == VERDICT_FAILED)
                print_error(out, result, summary->subject);
        } else {
            fputs(", \"message\": ", out);
            print_json_string(out, result->cause);
        }
        fputc('}', out);
        empty = false;
    }
    fputs(empty ? "]" : "\n  ]", out);
}

void report_json(FILE *out, const struct summary *summary)
{
    const struct score *score = &summary->score;
    fputs("{\n  \"allocator\": ", out);
    print_json_string(out, summary->subject->facts.name);
    fprintf(out,
            ",\n  \"course\": \"%s\",\n  \"alignment\": %u,\n  \"util\": %.6f,\n  \"kops\": %.3f,\n"
            "  \"speed_vs_libc\": %.6g,\n  \"score\": %.3f",
            summary->subject->course->name, summary->subject->alignment, score->util, score->kops,
            score->versus_libc, final_score(score));
    report_memory_as_json(out, summary);
    if (summary->options->counts_work)
        fprintf(out, ",\n  \"work\": %" PRIu64, score->work);
    print_list(out, summary, "traces", VERDICT_VALID, VERDICT_FAILED);
    print_list(out, summary, "skipped", VERDICT_SKIPPED, VERDICT_SKIPPED);
    print_list(out, summary, "unreadable", VERDICT_UNREADABLE, VERDICT_UNREADABLE);
    if (summary->advice)
        report_advice_as_json(out, summary->advice);
    fputs("\n}\n", out);
}
