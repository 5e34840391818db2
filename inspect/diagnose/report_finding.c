#include "report_finding.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/report/disclosure.h"
#include "launch/report/style.h"
#include "launch/subject/trace_tools.h"
#include "launch/support/files.h"
#include "launch/support/words.h"
#include "report_fault.h"
#include "report_picture.h"

/* The closing lines take up to three more of the last 20. */
enum { SHOWN_REQUESTS = 14, NUMBER_WIDTH = 5, CODE_INDENT = 9, ANSWER_ROWS = 17 };

static void print_suspect(FILE *out, const struct suspect *suspect, const char *why, size_t number)
{
    const struct statement *statement = suspect->statement;
    const char *file = short_path(statement->source->text.path);
    fprintf(out, "%*zu. ", NUMBER_WIDTH - 2, number);
    set_colour(out, COLOUR_CYAN);
    print_plain(out, file);
    int column = NUMBER_WIDTH + (int)strlen(file) + fprintf(out, ":%u", statement->number);
    set_colour(out, COLOUR_PLAIN);
    column += fprintf(out, " in %s: ", statement->routine->name->text);
    print_wrapped(out, column, why);
    set_colour(out, COLOUR_BOLD);
    print_code(out, CODE_INDENT, source_line(&statement->source->text, statement->number));
    set_colour(out, COLOUR_PLAIN);
}

static char *request_text(const struct trace *trace, uint32_t index)
{
    struct transcript text;
    trace_print_request(transcript_open(&text), trace, index);
    return transcript_close(&text);
}

/* A request stays on one line, so each is written as a word. */
void report_shrunk(FILE *out, const struct trace *trace)
{
    if (trace->request_count > SHOWN_REQUESTS) {
        print_entry(out,
                    "shrunk:", "to %" PRIu32 " requests, in the file that the debug command names",
                    trace->request_count);
        return;
    }
    print_label(out, "shrunk:");
    int column = LABEL_WIDTH;
    for (uint32_t i = 0; i < trace->request_count; i++) {
        char *text = request_text(trace, i);
        if (column + (int)strlen(text) + 2 >= SCREEN_WIDTH)
            column = fprintf(out, "\n%*s", LABEL_WIDTH, "") - 1;
        column += fprintf(out, "%s%s%s", column > LABEL_WIDTH ? " " : "", text,
                          i + 1 < trace->request_count ? "," : "");
        free(text);
    }
    fputc('\n', out);
}

static char *moment_text(const struct finding *finding, const struct subject *subject,
                         uint32_t step)
{
    bool is_again = finding->fault.step.at.pass == PASS_AGAIN;
    if (step == 0)
        return new_string("%s%s", is_again ? "the second " : "", subject->facts.init.name);
    char *request =
        request_text(&finding->trace, (uint32_t)smaller(step, finding->trace.request_count) - 1);
    char *text = new_string("shrunk request %" PRIu32 " (%s)%s", step, request,
                            is_again ? ", the second time" : "");
    free(request);
    return text;
}

char *describe_wrong(const struct finding *finding, const struct subject *subject, size_t loads)
{
    const struct fault *fault = &finding->fault;
    char *moment = moment_text(finding, subject, fault->step.at.step);
    char *what = describe_fault(finding, subject);
    char *chain = describe_chain(finding, subject, loads);
    bool is_after = is_heap_fault(fault->kind) || fault->kind == FAULT_REJECTED;
    const char *when = finding->is_first ? "after" : "by";
    char *text = new_string(
        "%s %s, %s.%s%s", is_after ? when : "in", moment, what, chain,
        finding->fails_otherwise ? " These requests fail in another way than the trace did." : "");
    free(moment);
    free(what);
    free(chain);
    return text;
}

static void print_answer(FILE *out, const struct finding *finding, const struct subject *subject,
                         size_t loads, size_t suspects)
{
    char *wrong = describe_wrong(finding, subject, loads);
    set_colour(out, COLOUR_RED);
    print_entry(out, "wrong:", "%s", wrong);
    set_colour(out, COLOUR_PLAIN);
    free(wrong);
    if (suspects > 0)
        fputs("  suspects, the likeliest first:\n", out);
    for (size_t i = 0; i < suspects; i++) {
        char *why = describe_suspect(&finding->suspects.list[i], finding, subject);
        print_suspect(out, &finding->suspects.list[i], why, i + 1);
        free(why);
    }
}

static size_t rows_of_answer(const struct finding *finding, const struct subject *subject,
                             size_t loads, size_t suspects)
{
    struct transcript transcript;
    print_answer(transcript_open(&transcript), finding, subject, loads, suspects);
    char *text = transcript_close(&transcript);
    size_t rows = 0;
    for (const char *line = text; *line; line += strcspn(line, "\n") + 1)
        rows += 1 + strcspn(line, "\n") / (SCREEN_WIDTH + 1);
    free(text);
    return rows;
}

void report_answer(FILE *out, const struct finding *finding, const struct subject *subject)
{
    size_t loads = finding->word_count;
    size_t suspects = finding->suspects.count;
    while (rows_of_answer(finding, subject, loads, suspects) > ANSWER_ROWS &&
           (loads > 1 || suspects > 1))
        --*(loads > 1 ? &loads : &suspects);
    print_answer(out, finding, subject, loads, suspects);
}

void report_scene(FILE *out, const struct finding *finding, const struct check_plan *plan)
{
    const struct fault *fault = &finding->fault;
    if (finding->original_step > 0)
        print_entry(out, "began:", "at line %" PRIu32 " of the trace, request number %" PRIu32,
                    plan->trace->lines[finding->original_step - 1], finding->original_step);
    if (finding->is_probe)
        print_entry(out, "note:", "the requests below are a test of our own, which fails too");
    report_shrunk(out, &finding->trace);
    if (finding->is_rejected && fault->kind != FAULT_REJECTED) {
        char *moment = moment_text(finding, subject_of(plan), finding->rejected_step);
        print_entry(out, "checker:", "%s first rejects the heap after %s",
                    subject_of(plan)->facts.checker.name, moment);
        free(moment);
    }
    if (finding->before.block_count + finding->after.block_count > 0)
        report_layout(out, &finding->layout);
    report_picture(out, "before:", &finding->before, &finding->trace, SIZE_MAX);
    report_picture(out, "after:", &finding->after, &finding->trace,
                   fault->block.start ? fault->block.start : SIZE_MAX);
}

static void print_repair_as_json(struct json *json, const struct repair *repair)
{
    json_open(json, "repair", '[');
    for (size_t i = 0; i < repair->texts.count; i++) {
        json_open(json, NULL, '{');
        json_value(json, "line", "%u", repair->lines[i]);
        json_text(json, "text", repair->texts.items[i]);
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_suspect_as_json(struct json *json, const struct suspect *suspect,
                                  const struct finding *finding, const struct subject *subject)
{
    const struct statement *statement = suspect->statement;
    char *why = describe_suspect(suspect, finding, subject);
    json->indent = 6;
    json_open(json, NULL, '{');
    json_text(json, "file", short_path(statement->source->text.path));
    json_value(json, "line", "%u", statement->number);
    json_text(json, "function", statement->routine->name->text);
    json_text(json, "text", source_line(&statement->source->text, statement->number));
    json_text(json, "why", why);
    if (suspect->deed == DEED_REPAIRS && may_disclose(DISCLOSE_REPAIR))
        print_repair_as_json(json, &finding->cure.repair);
    json_close(json, '}');
    free(why);
}

void report_finding_as_json(struct json *json, const struct finding *finding,
                            const struct subject *subject)
{
    json_open(json, "suspects", '[');
    for (size_t i = 0; finding && i < finding->suspects.count; i++)
        print_suspect_as_json(json, &finding->suspects.list[i], finding, subject);
    json_close(json, ']');
    if (!finding)
        return;
    char *wrong = describe_wrong(finding, subject, LONGEST_CHAIN);
    json->indent = 6;
    json_text(json, "wrong", wrong);
    json_text(json, "shrunk", finding->trace_path);
    free(wrong);
}
