#include "report_gradescope.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/format.h"
#include "driver/support/output_file.h"
#include "driver/support/support.h"

/* A compiler can say a great deal. Its first errors and our last lines matter. */
enum { KEPT_HEAD = 32 * 1024, KEPT_TAIL = 4 * 1024 };

/* Without the format, Gradescope would take a student's source for HTML. */
static void print_output(FILE *out, const char *text)
{
    size_t length = strlen(text);
    char *shown = length <= KEPT_HEAD + KEPT_TAIL
                      ? new_string("%s", text)
                      : new_string("%.*s\n[%zu bytes left out]\n%s", KEPT_HEAD, text,
                                   length - KEPT_HEAD - KEPT_TAIL, text + length - KEPT_TAIL);
    fputs("\"output_format\": \"text\", \"output\": ", out);
    print_json_string(out, shown);
    free(shown);
}

static void print_start(FILE *out, const struct score *score, const char *overview)
{
    bool has_failed = score->failed > 0;
    fprintf(out, "{\n  \"score\": %.1f,\n  ", final_score(score));
    print_output(out, overview);
    fprintf(out,
            ",\n  \"leaderboard\": [\n    {\"name\": \"Index\", \"value\": %.1f},\n"
            "    {\"name\": \"Utilization\", \"value\": %.1f},\n"
            "    {\"name\": \"Kops\", \"value\": %.0f}\n  ],\n  \"tests\": [",
            final_score(score), has_failed ? 0 : 100 * score->util, has_failed ? 0 : score->kops);
}

static void print_test(FILE *out, const char *name, bool has_passed, const char *text)
{
    fputs("\n    {\"name\": ", out);
    print_json_string(out, name);
    fprintf(out, ", \"status\": \"%s\", ", has_passed ? "passed" : "failed");
    print_output(out, text);
    fputc('}', out);
}

static void finish(struct output_file *file)
{
    fputs("\n  ]\n}\n", file->stream);
    output_commit(file);
}

static char *describe(const struct result *result)
{
    if (result->verdict == VERDICT_SKIPPED)
        return new_string("Not run, and not held against you: %s.", result->cause);
    if (result->verdict == VERDICT_FAILED)
        return new_string("%s", result->diagnosis);
    if (result->seconds == 0)
        return new_string("Utilization %.1f%%.", 100 * result->util);
    return new_string("Utilization %.1f%%; %" PRIu32 " requests at %.0f Kops.", 100 * result->util,
                      result->ops, kops(result->ops, result->seconds));
}

void write_gradescope(const char *path, const struct summary *summary, const char *overview)
{
    struct output_file file = output_open(path, "");
    print_start(file.stream, &summary->score, overview);
    for (size_t i = 0; i < summary->count; i++) {
        const struct result *result = &summary->results[i];
        char *text = describe(result);
        fputs(i > 0 ? "," : "", file.stream);
        print_test(file.stream, result->name, result->verdict != VERDICT_FAILED, text);
        free(text);
    }
    finish(&file);
}

void write_gradescope_rejection(const char *path, const char *messages)
{
    struct output_file file = output_open(path, "");
    print_start(file.stream, &(struct score){0}, "The file does not build, so no trace was run.");
    print_test(file.stream, "build", false, messages);
    finish(&file);
}
