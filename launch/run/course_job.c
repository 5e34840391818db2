#include "course_job.h"

#include <inttypes.h>

#include "focus.h"
#include "handover.h"
#include "launch/heap/gaps.h"
#include "launch/heap/sparse.h"
#include "launch/subject/rebuild.h"
#include "speed.h"
#include "traits.h"
#include "turns.h"

static const double COUNTING_SLOWDOWN = 5;
static const uint64_t GIANT = (uint64_t)1 << 40; /* bytes at once; no machine has that */

/* Why a trace cannot be run on a sparse heap here, or NULL. */
static const char *sparse_obstacle(const struct lab *lab, bool is_named)
{
    const struct lab_options *options = &lab->options;
    const struct course *interface = lab->subject.interface;
    if (interface->memory != MEMORY_BREAK || interface->int_steps)
        return "a sparse heap needs a mem_sbrk that takes 64 bits, as in the later courses";
    if (options->platform.stock && !options->rules.sparse && !is_named)
        return "the course runs it in mdriver-emulate only";
    if (lab->run->options->check.no_fork || options->inspect.steps ||
        options->platform.plot_prefix || options->inspect.page_path)
        return "a sparse heap cannot be shown by a debugger, --steps, --html or --plot-data";
    return sparse_driver(&lab->subject.facts)->obstacle;
}

/* This and the next return as fit_job does. */
static char *use_sparse_heap(const struct lab *lab, struct attempt *attempt, uint64_t needed)
{
    attempt->result->extras->is_sparse = true;
    struct job *job = &attempt->job;
    job->plan.far = &SPARSE_HEAP;
    job->plan.heap_limit = (size_t)SPARSE_LIMIT;
    job->plan.filling = FILL_NOTHING;
    job->plan.doubts_copy = NULL;
    job->measure = NULL;
    job->run_apart = hand_over;
    const char *obstacle = sparse_obstacle(lab, attempt->entry->role == TRACE_NAMED);
    if (obstacle && lab->options.rules.sparse)
        die("%s", obstacle);
    if (!obstacle && needed <= SPARSE_LIMIT)
        return NULL;
    return new_string("it needs %s, more than any real heap; %s", format_size(needed).text,
                      obstacle ? obstacle : "even a sparse one is too small");
}

static char *beyond_the_course(const struct lab *lab, const struct trace *trace)
{
    const struct subject *subject = &lab->subject;
    bool spares_realloc = lab->is_fallback && !subject->realloc &&
                          subject->origin != RULES_CHOSEN && !subject->facts.handout.was_named;
    for (uint32_t i = 0; spares_realloc && i < trace->request_count; i++)
        if (trace->requests[i].kind == REQUEST_REALLOC)
            return new_string("it needs %s, which some courses leave out",
                              subject->facts.realloc.name);
    uint64_t limit = subject->interface->largest_request;
    for (uint32_t i = 0; limit > 0 && i < trace->request_count; i++)
        if (trace->requests[i].size > limit && !belongs_to_try(&trace->requests[i]))
            return new_string("line %" PRIu32 " asks for %s, and the course for no more than %s",
                              trace->lines[i], format_size(trace->requests[i].size).text,
                              format_size(limit).text);
    return NULL;
}

static void keep_to_limits(struct attempt *attempt)
{
    uint32_t count = attempt->trace->request_count;
    tailor_job(&attempt->job, attempt->trace);
    uint32_t left_out = attempt->result->extras->left_out = count - attempt->trace->request_count;
    if (left_out > 0)
        attempt->result->cause = new_string("%" PRIu32 " request%s beyond its limits left out",
                                            left_out, plural(left_out));
}

static void stop_for_debugger(struct attempt *attempt, struct moment stop)
{
    struct job *job = &attempt->job;
    uint32_t count = attempt->trace->request_count;
    if (stop.step > count)
        die("--stop-at %" PRIu32 " is past the end of %s, which has %" PRIu32 " request%s",
            stop.step, attempt->entry->path, count, plural(count));
    if (stop.pass == PASS_CALLOC && !job->plan.allocator->calloc)
        die("--stop-at names the calloc pass, but the file has no calloc");
    set_focus(&job->plan, (struct focus){FOCUS_DEBUGGER, .at = stop});
    job->plan.repeat_all = true;
    job->audible_pass = stop.pass;
    job->measure = NULL;
}

char *fit_job(const struct lab *lab, struct attempt *attempt)
{
    const struct lab_options *options = &lab->options;
    const struct trace *trace = attempt->trace;
    struct job *job = &attempt->job;
    bool is_cut = lab->subject.interface->is_plain || lab->subject.facts.room > 0;
    attempt->result->extras = new_array(1, sizeof *attempt->result->extras);
    if (job->measure)
        job->measure = options->build.counts_work ? count_work : time_allocator;
    if (options->build.counts_work)
        job->total_limit *= COUNTING_SLOWDOWN;
    job->run_apart = takes_turns() ? run_in_turn : NULL;
    job->plan.doubts_copy = job->plan.allocator->heap.comes_zeroed ? NULL : looks_like_long_copy;
    if (is_cut)
        keep_to_limits(attempt);

    uint64_t needed =
        is_cut ? trace_peak(trace, job->plan.allocator->alignment).bytes : attempt->needed;
    bool is_giant = !is_cut && attempt->result->peak_payload > larger(GIANT, job->plan.heap_limit);
    char *reason = options->rules.sparse || is_giant ? use_sparse_heap(lab, attempt, needed) : NULL;
    if (reason || needed > job->plan.heap_limit) /* the core tells of the latter */
        return reason;
    if (trace->request_count == 0)
        return new_string("none of its requests fits the allocator's limits");
    const struct inspect_options *inspect = &options->inspect;
    if (has_tries(trace) &&
        (inspect->explain || inspect->page_path || options->platform.plot_prefix))
        return new_string(
            "its t, c, s or i requests cannot be shown by --explain, --html or --plot-data");
    reason = beyond_the_course(lab, trace);
    if (!reason && options->inspect.has_stop && attempt->entry->role != TRACE_LAST_CHECK)
        stop_for_debugger(attempt, options->inspect.stop);
    return reason;
}

/* Junk in new memory brings mistakes out, but a course passes those that its own memory hides. */
static struct outcome run_on_either_filling(struct job *job, struct result_extras *extras)
{
    struct outcome outcome = job_run(job);
    if (job->plan.far)
        extras->cuts = last_cuts();
    enum failure_kind kind = outcome.check.failure.kind;
    if (kind == FAILURE_NONE || kind == FAILURE_TIMEOUT || !job->plan.is_lenient || job->no_fork ||
        job->plan.filling != FILL_JUNK || job->plan.allocator->heap.comes_zeroed)
        return outcome;
    struct job as_in_course = *job;
    as_in_course.plan.filling = FILL_NOTHING;
    as_in_course.plan.repeat_all = true;
    as_in_course.audible = false;
    if (kind == FAILURE_HANG)
        as_in_course.request_limit = KNOWN_HANG_LIMIT;
    struct outcome second = job_run(&as_in_course);
    const struct failure *failure = &second.check.failure;
    /* If the junk only hides the failure that the course would see, that one is to be explained. */
    if (failure->kind && failure->kind != FAILURE_TIMEOUT && failure->at.pass == PASS_FIRST &&
        outcome.check.failure.at.pass == PASS_FIRST &&
        failure->at.step > outcome.check.failure.at.step) {
        job->plan.filling = FILL_ZEROS;
        return second;
    }
    if (failure->kind)
        return outcome;
    second.printed = outcome.printed;
    second.check.remarks = outcome.check.remarks;
    extras->needs_zeros = true;
    return second;
}

static bool crashed_in_front(const struct failure *failure)
{
    enum { JUST_BEFORE = 64 }; /* bytes */
    return failure->kind == FAILURE_CRASH && failure->has_address &&
           failure->heap_start - failure->address - 1 < JUST_BEFORE;
}

/* The course's heap has memory in front of it. If that is all that it takes, ours gets some too. */
static struct outcome run_with_front(struct job *job, struct outcome first,
                                     struct result_extras *extras)
{
    struct traits *traits = &((struct subject *)subject_of(&job->plan))->traits;
    struct job quiet = *job;
    quiet.audible = false;
    traits->reads_in_front = true;
    struct outcome second = run_on_either_filling(&quiet, extras);
    traits->reads_in_front = second.check.failure.kind == FAILURE_NONE;
    extras->read_in_front =
        traits->reads_in_front ? first.check.failure.heap_start - first.check.failure.address : 0;
    return traits->reads_in_front ? second : first;
}

struct outcome run_leniently(struct job *job, struct result_extras *extras)
{
    struct outcome outcome = run_on_either_filling(job, extras);
    bool may_pass = job->plan.is_lenient && !job->no_fork && !job->plan.far &&
                    !subject_of(&job->plan)->interface->is_plain &&
                    !subject_of(&job->plan)->traits.reads_in_front;
    return may_pass && crashed_in_front(&outcome.check.failure)
               ? run_with_front(job, outcome, extras)
               : outcome;
}
