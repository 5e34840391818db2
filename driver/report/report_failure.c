#include "report_failure.h"

#include <inttypes.h>
#include <signal.h>
#include <string.h>

#include "driver/build/toolchain.h"
#include "driver/diagnose/source_lines.h"
#include "driver/support/format.h"
#include "driver/support/support.h"
#include "report_fault.h"
#include "style.h"

static const struct {
    const char *name;
    const char *headline; /* follows the function's name */
} KINDS[FAILURE_KINDS] = {
    [FAILURE_NONE] = {"none", "succeeded"},
    [FAILURE_INIT] = {"init", "failed"},
    [FAILURE_NO_REALLOC] = {"no-realloc", "is not defined"},
    [FAILURE_NULL] = {"null", "returned NULL while there is room"},
    [FAILURE_OUT_OF_MEMORY] = {"out-of-memory", "ran out of memory"},
    [FAILURE_MISALIGNED] = {"misaligned", "returned a misaligned block"},
    [FAILURE_OUTSIDE_HEAP] = {"outside-heap", "returned a block outside the heap"},
    [FAILURE_OVERLAP] = {"overlap", "returned a block that overlaps a live one"},
    [FAILURE_REALLOC_DATA] = {"realloc-data", "did not keep the block's data"},
    [FAILURE_CALLOC_DIRTY] = {"calloc-not-zeroed", "returned memory that is not zeroed"},
    [FAILURE_DAMAGED] = {"damaged", "damaged the payload of a live block"},
    [FAILURE_UNMAPPED] = {"unmapped", "came upon a live block whose pages were given back"},
    [FAILURE_PAST_BREAK] = {"past-break", "wrote past the end of the heap"},
    [FAILURE_CHECKER] = {"checker", "left a heap that"},
    [FAILURE_CRASH] = {"crash", "crashed"},
    [FAILURE_STACK_OVERFLOW] = {"stack-overflow", "overflowed the stack"},
    [FAILURE_ABORT] = {"abort", "aborted, as a failed assert does"},
    [FAILURE_EXIT] = {"exit", "called exit"},
    [FAILURE_HANG] = {"hang", "hung"},
    [FAILURE_TIMEOUT] = {"timeout", "was still at work when the trace timed out"},
};

const char *failure_name(enum failure_kind kind)
{
    return KINDS[kind].name;
}

const char *hint_name(enum hint hint)
{
    static const char *const NAMES[] = {"cut-pointer", "wide-links", "stale-statics", "needs-zeros",
                                        "mostly-free"};
    return NAMES[__builtin_ctz(hint)];
}

uint32_t failure_line(const struct trace *trace, const struct failure *failure)
{
    return failure->at.step > 0 ? trace->lines[failure->at.step - 1] : 0;
}

static const struct request *failed_request(const struct trace *trace,
                                            const struct failure *failure)
{
    return failure->at.step > 0 ? &trace->requests[failure->at.step - 1] : NULL;
}

const char *failed_function(const struct check_plan *plan, const struct failure *failure)
{
    const struct facts *facts = &plan->subject->facts;
    const struct request *request = failed_request(plan->trace, failure);
    if (failure->in_checker && facts->checker.name)
        return facts->checker.name;
    if (!request)
        return failure->at.pass == PASS_TIMING ? "the allocator" : facts->init.name;
    if (request->kind == REQUEST_MALLOC)
        return goes_to_calloc(failure->at.pass, request) && facts->calloc.name ? facts->calloc.name
                                                                               : facts->malloc.name;
    if (request->kind == REQUEST_FREE)
        return facts->free.name;
    return request->kind == REQUEST_TOUCH || !facts->realloc.name ? "the allocator"
                                                                  : facts->realloc.name;
}

char *failure_headline(const struct check_plan *plan, const struct failure *failure)
{
    const char *function = failed_function(plan, failure);
    const char *headline = KINDS[failure->kind].headline;
    if (failure->kind == FAILURE_NULL && plan->subject->traits.memory == MEMORY_POOL)
        headline = "returned NULL"; /* the pool may well be full */
    if (failure->kind == FAILURE_CRASH)
        return new_string("%s %s: %s", function, headline, strsignal(failure->code));
    if (failure->kind == FAILURE_EXIT)
        return new_string("%s %s(%d)", function, headline, failure->code);
    if (failure->kind == FAILURE_CHECKER)
        return new_string("%s %s %s rejects", function, headline,
                          plan->subject->facts.checker.name);
    return new_string("%s %s", function, headline);
}

void print_start(FILE *out, const struct subject *subject)
{
    const char *name = subject->facts.init.name;
    fprintf(out, "%s%s", name, strchr(name, ' ') ? "" : "()");
}

static void print_request(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct trace *trace = plan->trace;
    static const char *const PASS_NOTES[] = {
        "", ", in a repeat of the trace after a second initialization",
        ", in a repeat of the trace with calloc for malloc",
        " being timed, in one of many unchecked repeats; every checked one passed"};
    const struct request *request = failed_request(trace, failure);
    print_label(out, "request:");
    if (request) {
        trace_print_request(out, trace, failure->at.step - 1);
        fprintf(out, " (number %" PRIu32 " of %" PRIu32 ")", failure->at.step,
                trace->request_count);
        if (request->block == NULL_BLOCK || request->kind == REQUEST_REALLOC_NULL)
            fputs(", which passes NULL", out);
    } else if (failure->at.pass == PASS_TIMING) {
        fputs("any", out);
    } else {
        print_start(out, plan->subject);
    }
    fprintf(out, "%s\n", PASS_NOTES[failure->at.pass]);
}

static void print_bytes(FILE *out, const unsigned char *bytes, const struct failure *failure)
{
    for (unsigned i = 0; i < failure->shown_bytes; i++)
        fprintf(out, "%02x ", bytes[i]);
}

static void print_expected(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct request *request = failed_request(plan->trace, failure);
    uint64_t size = request ? request->size : 0;
    switch (failure->kind) {
    case FAILURE_INIT:
        fputs(plan->subject->facts.init_returns_bool ? "true" : "0", out);
        break;
    case FAILURE_NULL:
    case FAILURE_OUT_OF_MEMORY:
        fprintf(out, "a block of %" PRIu64 " bytes", size);
        break;
    case FAILURE_MISALIGNED:
        fprintf(out, "an address that is a multiple of %u", plan->subject->alignment);
        break;
    case FAILURE_OUTSIDE_HEAP:
    case FAILURE_OVERLAP:
        fprintf(out, "%" PRIu64 " unused bytes inside the heap", size);
        break;
    case FAILURE_REALLOC_DATA:
    case FAILURE_CALLOC_DIRTY:
    case FAILURE_DAMAGED:
        print_bytes(out, failure->expected, failure);
        fprintf(out, "from byte %zu of the payload", failure->byte);
        break;
    case FAILURE_PAST_BREAK:
        fputs("no write beyond what mem_sbrk has granted", out);
        break;
    case FAILURE_CHECKER:
        fprintf(out, "%s to accept the heap", plan->subject->facts.checker.name);
        break;
    case FAILURE_UNMAPPED:
        fputs("every live block to stay in the allocator's memory", out);
        break;
    default:
        fputs("the call to return", out);
    }
}

static void print_found_address(FILE *out, const struct check_plan *plan,
                                const struct failure *failure)
{
    const struct request *request = failed_request(plan->trace, failure);
    fputs(address_phrase(failure->address, failure->heap_start, failure->heap_size).text, out);
    uint64_t offset = failure->address - failure->heap_start;
    if (failure->kind == FAILURE_OUTSIDE_HEAP && request && offset < failure->heap_size &&
        request->size <= failure->heap_size - offset)
        fputs(", but the allocator does not hold them all", out);
    if (failure->kind == FAILURE_CRASH && failure->code == SIGSEGV && offset < failure->heap_size &&
        may_have_gaps(plan->subject))
        fputs(", in a page that is not mapped for that", out);
}

static void print_found(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct request *request = failed_request(plan->trace, failure);
    switch (failure->kind) {
    case FAILURE_INIT:
        fputs(plan->subject->facts.init_returns_bool ? "false" : "a negative result", out);
        return;
    case FAILURE_NULL:
    case FAILURE_OUT_OF_MEMORY:
        fputs("NULL", out);
        if (!failure->refused && !is_charged_by_reach(plan->subject->traits.memory))
            fprintf(out, ", though %s refused nothing", plan->subject->facts.grows_by);
        return;
    case FAILURE_UNMAPPED:
        fputs("no memory at ", out);
        break;
    case FAILURE_MISALIGNED:
        fprintf(out, "%u past such a multiple, at ",
                (unsigned)(failure->address % plan->subject->alignment));
        break;
    case FAILURE_OUTSIDE_HEAP:
    case FAILURE_OVERLAP:
        fprintf(out, "%" PRIu64 " bytes from ", request ? request->size : 0);
        break;
    case FAILURE_REALLOC_DATA:
    case FAILURE_CALLOC_DIRTY:
    case FAILURE_DAMAGED:
        print_bytes(out, failure->found, failure);
        fputs("at ", out);
        break;
    case FAILURE_PAST_BREAK:
        fputs("a write to ", out);
        break;
    case FAILURE_CHECKER:
        fprintf(out, "that %s rejects the heap; anything that it printed is above",
                plan->subject->facts.checker.name);
        return;
    case FAILURE_STACK_OVERFLOW:
        fputs("endless recursion, or a huge local array", out);
        return;
    case FAILURE_HANG:
    case FAILURE_TIMEOUT:
        fprintf(out, "no end after %.3g s; -s SECS sets another limit", failure->seconds);
        return;
    default:
        if (!failure->has_address) {
            fputs(failure->code == SIGSEGV && failure->kind == FAILURE_CRASH
                      ? "an access through something that is not an address at all"
                      : "the end of the process",
                  out);
            return;
        }
        fputs("an access to ", out);
    }
    print_found_address(out, plan, failure);
}

static void print_block(FILE *out, const struct trace *trace, const char *role,
                        const struct block_note *note)
{
    if (note->block == NULL_BLOCK || note->step == 0)
        return;
    print_label(out, role);
    fprintf(out, "id %" PRIu64 ", %zu bytes at heap offsets %zu to %zu, %s at line %" PRIu32 "\n",
            trace->ids[note->block], note->size, note->offset, note->offset + note->size - 1,
            trace->requests[note->step - 1].kind == REQUEST_REALLOC ? "resized" : "allocated",
            trace->lines[note->step - 1]);
}

static void print_heap(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    if (failure->heap_start == 0)
        return; /* the process went without a word */
    print_label(out, "heap:");
    fprintf(out, "%zu bytes", failure->heap_size);
    if (failure->at.pass != PASS_TIMING)
        fprintf(out, ", %" PRIu64 " of them live payload", failure->live_bytes);
    if (failure->refused && failure->refused_step < 0)
        fputs("; mem_sbrk refused a negative step", out);
    else if (failure->refused)
        fprintf(out, "; %s refused to pass the limit of %s (--max-heap)",
                plan->subject->facts.grows_by, format_size(plan->heap_limit).text);
    fputc('\n', out);
}

static void print_width_hint(FILE *out, const char *sign, const struct failure *failure)
{
#if defined(__x86_64__) && !defined(__APPLE__)
    const char *lack = failure->lack_of_32_bits;
#else
    const char *lack = failure->lack_of_32_bits ? failure->lack_of_32_bits : way_to_32_bits(false);
#endif
    print_entry(out, "hint:", "%s. If the file was written for -m32%s%s.", sign, lack ? ": " : ", ",
                lack ? lack : "use --bits 32 (for make, BITS=32)");
}

static void print_hint(FILE *out, enum hint hint, const struct failure *failure)
{
    switch (hint) {
    case HINT_CUT_POINTER:
        print_width_hint(out, "a pointer is cut to 32 bits, as in an int or a 4-byte word",
                         failure);
        break;
    case HINT_WIDE_LINKS:
        print_width_hint(out, "8-byte links are stored in room for 4-byte ones", failure);
        break;
    case HINT_STALE_STATICS:
        print_entry(out, "hint:",
                    "the same requests passed the first time, so a static variable still "
                    "holds its value from then. Initializing must reset every one.");
        break;
    case HINT_NEEDS_ZEROS:
        print_entry(out, "hint:",
                    "the failure goes away with zeroed memory (--zero-heap), so something "
                    "reads heap memory before it is written.");
        break;
    case HINT_MOSTLY_FREE:
        print_entry(out, "hint:",
                    "most of the heap is free: %s of %s is live. Freed blocks are not being "
                    "merged, split or found again.",
                    format_size(failure->live_bytes).text, format_size(failure->heap_size).text);
        break;
    }
}

void report_hints(FILE *out, const struct failure *failure)
{
    for (unsigned hint = 1; hint <= failure->hints; hint *= 2)
        if (failure->hints & hint)
            print_hint(out, (enum hint)hint, failure);
}

void report_heading(FILE *out, const struct result *result, size_t others)
{
    fputc('\n', out);
    set_colour(out, COLOUR_BOLD);
    print_plain(out, result->name);
    fprintf(out, ", line %" PRIu32 ": %s", result->failure_line, result->cause);
    set_colour(out, COLOUR_PLAIN);
    fputc('\n', out);
    if (others > 0)
        print_entry(out, "also:", "%zu more trace%s, likely from the same cause", others,
                    plural(others));
}

void report_failure(FILE *out, const struct check_plan *plan, const struct failure *failure,
                    bool has_suspects)
{
    const struct trace *trace = plan->trace;
    print_request(out, plan, failure);
    bool is_plain = has_suspects && failure->kind >= FAILURE_CHECKER;
    if (failure->kind != FAILURE_NO_REALLOC && !is_plain) {
        print_label(out, "expected:");
        print_expected(out, plan, failure);
        fputc('\n', out);
    }
    if (failure->kind != FAILURE_NO_REALLOC) {
        print_label(out, "found:");
        print_found(out, plan, failure);
        fputc('\n', out);
    }
    print_block(out, trace, "given:", &failure->own);
    print_block(out, trace,
                failure->kind == FAILURE_OVERLAP ? "overlaps:" : "block:", &failure->victim);
    if (!has_suspects || failure->refused || failure->kind == FAILURE_OUTSIDE_HEAP)
        print_heap(out, plan, failure);
    if (failure->noticed_step > 0 && failure->noticed_step <= trace->request_count) {
        print_label(out, "noticed:");
        fprintf(out, "only at line %" PRIu32 " (%s), and traced back to here\n",
                trace->lines[failure->noticed_step - 1], failure_name(failure->noticed_as));
    }
    print_source_lines(out, plan, failure);
}
