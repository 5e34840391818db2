#include "failure_report.h"

#include <inttypes.h>
#include <signal.h>

#include "driver/support/support.h"
#include "launch/subject/trace_tools.h"
#include "style.h"

void print_start(FILE *out, const struct allocator *allocator)
{
    const char *name = allocator->names.init;
    fprintf(out, "%s%s", name, strchr(name, ' ') ? "" : "()");
}

struct phrase address_phrase(uint64_t address, uint64_t heap_start, size_t heap_size)
{
    enum { NEARBY = 1 << 26 };
    struct phrase phrase;
    uintptr_t offset = (uintptr_t)(address - heap_start);
    if (offset < (uint64_t)heap_size + NEARBY)
        snprintf(phrase.text, sizeof phrase.text, "heap offset %" PRIuPTR "%s", offset,
                 offset < heap_size ? "" : ", past the end of the heap");
    else if (-offset < NEARBY)
        snprintf(phrase.text, sizeof phrase.text,
                 "heap offset -%" PRIuPTR ", before the start of the heap", -offset);
    else if (address >> 46 == 1) /* the system puts statics and the stack anywhere in here */
        snprintf(phrase.text, sizeof phrase.text, "an address far from the heap");
    else
        snprintf(phrase.text, sizeof phrase.text, "address 0x%" PRIx64 ", %s", address,
                 is_near_null(address) ? "at or next to NULL" : "far from the heap");
    return phrase;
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
        if (belongs_to_try(request))
            fputs(", which may return NULL", out);
        else if (request->block == NULL_BLOCK || request->kind == REQUEST_REALLOC_NULL)
            fputs(", which passes NULL", out);
    } else if (failure->at.pass == PASS_TIMING) {
        fputs("any", out);
    } else {
        print_start(out, plan->allocator);
    }
    fprintf(out, "%s\n", PASS_NOTES[failure->at.pass]);
}

static void print_bytes(FILE *out, const unsigned char *bytes, const struct failure *failure)
{
    for (unsigned i = 0; i < failure->shown_bytes; i++)
        fprintf(out, "%02x ", bytes[i]);
}

_Static_assert(TRIED_ELEMENTS == 16, "a report names that number");

static bool is_false_grant(const struct request *request, const struct failure *failure)
{
    return request && belongs_to_try(request) &&
           (failure->kind == FAILURE_OUTSIDE_HEAP || failure->kind == FAILURE_OVERLAP);
}

static void print_expected(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct request *request = failed_request(plan->trace, failure);
    uint64_t size = request ? request->size : 0;
    if (is_false_grant(request, failure)) {
        fprintf(out, "NULL, or %s%" PRIu64 " unused bytes inside the heap",
                request->kind == REQUEST_TRY_CALLOC ? "16 x " : "", size);
        return;
    }
    switch (failure->kind) {
    case FAILURE_INIT:
        fputs(plan->allocator->init_returns_bool ? "true" : "0", out);
        break;
    case FAILURE_NULL:
    case FAILURE_OUT_OF_MEMORY:
        fprintf(out, "a block of %" PRIu64 " bytes", size);
        break;
    case FAILURE_MISALIGNED:
        fprintf(out, "an address that is a multiple of %u", plan->allocator->alignment);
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
        fprintf(out, "%s to accept the heap", plan->allocator->names.checker);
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
    if (failure->kind == FAILURE_OUTSIDE_HEAP && request && !belongs_to_try(request) &&
        offset < failure->heap_size && request->size <= failure->heap_size - offset)
        fputs(", but the allocator does not hold them all", out);
    if (failure->kind == FAILURE_CRASH && failure->code == SIGSEGV && offset < failure->heap_size &&
        plan->allocator->heap.has_gaps)
        fputs(", in a page that is not mapped for that", out);
}

static void print_found(FILE *out, const struct check_plan *plan, const struct failure *failure)
{
    const struct request *request = failed_request(plan->trace, failure);
    switch (failure->kind) {
    case FAILURE_INIT:
        fputs(plan->allocator->init_returns_bool ? "false" : "a negative result", out);
        return;
    case FAILURE_NULL:
    case FAILURE_OUT_OF_MEMORY:
        fputs("NULL", out);
        if (!failure->refused && !plan->allocator->heap.is_all_there)
            fprintf(out, ", though %s refused nothing", plan->allocator->names.sbrk);
        return;
    case FAILURE_UNMAPPED:
        fputs("no memory at ", out);
        break;
    case FAILURE_MISALIGNED:
        fprintf(out, "%u past such a multiple, at ",
                (unsigned)(failure->address % plan->allocator->alignment));
        break;
    case FAILURE_OUTSIDE_HEAP:
    case FAILURE_OVERLAP:
        if (is_false_grant(request, failure))
            fputs("a block at ", out);
        else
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
                plan->allocator->names.checker);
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
    else if (failure->refused && has_tries(plan->trace))
        fprintf(out, "; %s refused to add to it", plan->allocator->names.sbrk);
    else if (failure->refused)
        fprintf(out, "; %s refused to pass the limit of %s (--max-heap)",
                plan->allocator->names.sbrk, format_size(plan->heap_limit).text);
    fputc('\n', out);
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
