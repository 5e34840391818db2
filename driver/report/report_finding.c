#include "report_finding.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/files.h"
#include "driver/support/format.h"
#include "driver/support/support.h"
#include "report_fault.h"
#include "report_picture.h"
#include "style.h"

enum { SHOWN_REQUESTS = 14, NUMBER_WIDTH = 5, CODE_INDENT = 9 };

/* The kinds that a statement left out can cause. */
static bool may_be_omission(const struct fault *fault)
{
    return fault->kind == FAULT_STALE_STATIC ||
           (is_heap_fault(fault->kind) &&
            (fault->held.writer == NO_EVENT || fault->held.writer < fault->step.first_event));
}

char *describe_role(const struct suspect *suspect, const struct fault *fault)
{
    const char *verb = "wrote";
    const char *object = bad_word_name(fault);
    switch (suspect->role) {
    case ROLE_WROTE:
        verb = fault->kind == FAULT_LIBC_POINTER ? "got" : verb;
        object = fault->kind == FAULT_LIBC_POINTER ? "it from libc" : object;
        break;
    case ROLE_WROTE_EARLIER:
        verb = "last wrote";
        break;
    case ROLE_PARTNER:
        object = partner_name(fault);
        break;
    case ROLE_READ:
        verb = is_heap_fault(fault->kind) ? "next read" : "read";
        object = fault->kind == FAULT_WROTE_PAYLOAD || fault->kind == FAULT_WROTE_OUTSIDE
                     ? partner_name(fault)
                     : object;
        break;
    case ROLE_FED:
        object = "what was read last";
        break;
    case ROLE_GREW:
        verb = "ran as";
        object = "the heap grew";
        break;
    case ROLE_INIT:
        return new_string("sets things up");
    case ROLE_WARNED:
        return new_string("the compiler warns of a variable here");
    case ROLE_SIZES:
        return new_string("works with the size that was asked for");
    case ROLE_BRANCH:
        return new_string(may_be_omission(fault) ? "something may be missing in this branch"
                                                 : "runs mostly when it goes wrong");
    case ROLE_STOPPED:
        return new_string("the run ended %s%s", suspect->callee ? "inside " : "here",
                          suspect->callee ? suspect->callee : "");
    case ROLE_RAN:
        return new_string(suspect->can_stop_at ? "ran in that request"
                                               : "ran close by, or earlier");
    }
    return new_string("%s %s%s%s%s", verb, object, suspect->callee ? ", through " : "",
                      suspect->callee ? suspect->callee : "",
                      suspect->is_crash ? "; the run ended here" : "");
}

static void print_suspect(FILE *out, const struct suspect *suspect, const struct fault *fault,
                          size_t number)
{
    const char *file = short_path(suspect->file);
    fprintf(out, "%*zu. ", NUMBER_WIDTH - 2, number);
    set_colour(out, COLOUR_CYAN);
    print_plain(out, file);
    int column = NUMBER_WIDTH + (int)strlen(file) + fprintf(out, ":%u", suspect->line);
    set_colour(out, COLOUR_PLAIN);
    column += fprintf(out, " in %s: ", suspect->function);
    char *role = describe_role(suspect, fault);
    print_wrapped(out, column, role);
    free(role);
    set_colour(out, COLOUR_BOLD);
    print_code(out, CODE_INDENT, suspect->text);
    set_colour(out, COLOUR_PLAIN);
}

static char *request_text(const struct trace *trace, uint32_t index)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        die("out of memory");
    trace_print_request(stream, trace, index);
    fclose(stream);
    return text;
}

/* A request stays on one line, so each is written as a word. */
static void print_shrunk(FILE *out, const struct trace *trace)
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

static void print_wrong(FILE *out, const struct finding *finding, const struct check_plan *plan)
{
    const struct fault *fault = &finding->fault;
    char *moment = moment_text(finding, plan->subject, fault->step.at.step);
    char *what = describe_fault(finding, plan->subject);
    bool is_after = is_heap_fault(fault->kind) || fault->kind == FAULT_REJECTED;
    set_colour(out, COLOUR_RED);
    print_entry(out, "wrong:", "%s %s, %s.",
                !is_after           ? "in"
                : finding->is_first ? "after"
                                    : "by",
                moment, what);
    set_colour(out, COLOUR_PLAIN);
    free(moment);
    free(what);
    if (finding->is_rejected && fault->kind != FAULT_REJECTED) {
        moment = moment_text(finding, plan->subject, finding->rejected_step);
        print_entry(out, "checker:", "%s first rejects the heap after %s",
                    plan->subject->facts.checker.name, moment);
        free(moment);
    }
}

void report_finding(FILE *out, const struct finding *finding, const struct check_plan *plan)
{
    const struct fault *fault = &finding->fault;
    if (finding->has_original && finding->original_step > 0)
        print_entry(out, "began:", "at line %" PRIu32 " of the trace, request number %" PRIu32,
                    plan->trace->lines[finding->original_step - 1], finding->original_step);
    print_shrunk(out, &finding->trace);
    print_wrong(out, finding, plan);
    fputs("  suspects, the likeliest first:\n", out);
    for (size_t i = 0; i < finding->suspects.count; i++)
        print_suspect(out, &finding->suspects.list[i], fault, i + 1);
    if (finding->before.block_count + finding->after.block_count > 0)
        report_layout(out, &finding->layout);
    report_picture(out, "before:", &finding->before, &finding->trace, SIZE_MAX);
    report_picture(out, "after:", &finding->after, &finding->trace,
                   fault->block ? fault->block : SIZE_MAX);
}
