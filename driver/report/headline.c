#include "headline.h"

#include "driver/support/support.h"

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

uint32_t failure_line(const struct trace *trace, const struct failure *failure)
{
    return failure->at.step > 0 ? trace->lines[failure->at.step - 1] : 0;
}

const struct request *failed_request(const struct trace *trace, const struct failure *failure)
{
    return failure->at.step > 0 ? &trace->requests[failure->at.step - 1] : NULL;
}

const char *failed_function(const struct check_plan *plan, const struct failure *failure)
{
    const struct function_names *names = &plan->allocator->names;
    const struct request *request = failed_request(plan->trace, failure);
    if (failure->in_checker && names->checker)
        return names->checker;
    if (!request)
        return failure->at.pass == PASS_TIMING ? "the allocator" : names->init;
    if (is_resize(request))
        return names->realloc ? names->realloc : "the allocator";
    if (names->calloc && goes_to_calloc(failure->at.pass, request))
        return names->calloc;
    if (request->kind == REQUEST_MALLOC || request->kind == REQUEST_TRY)
        return names->malloc;
    return request->kind == REQUEST_FREE ? names->free : "the allocator";
}

char *failure_headline(const struct check_plan *plan, const struct failure *failure)
{
    const char *function = failed_function(plan, failure);
    const struct request *request = failed_request(plan->trace, failure);
    const char *headline = KINDS[failure->kind].headline;
    if (failure->kind == FAILURE_NULL && plan->allocator->heap.may_be_full)
        headline = "returned NULL"; /* the pool may well be full */
    if (failure->kind == FAILURE_OUTSIDE_HEAP && request && request->kind > REQUEST_TOUCH)
        headline = "returned a block that the heap has no room for";
    if (failure->kind == FAILURE_CRASH)
        return new_string("%s %s: %s", function, headline, strsignal(failure->code));
    if (failure->kind == FAILURE_EXIT)
        return new_string("%s %s(%d)", function, headline, failure->code);
    if (failure->kind == FAILURE_CHECKER)
        return new_string("%s %s %s rejects", function, headline, plan->allocator->names.checker);
    return new_string("%s %s", function, headline);
}
