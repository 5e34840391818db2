#include "diagnose.h"

#include <signal.h>

static const uintptr_t LOW_HEAP = 0x10000000; /* where 32 bits hold a whole pointer */
enum {
    MAX_STEPS_BACK = 8, /* one fault can cause the next */
    NEAR = 4096,        /* how far off the heap a pointer may be and still count as into it */
};

static struct job rerun_of(const struct job *job, const struct failure *failure)
{
    struct job rerun = *job;
    rerun.timed = rerun.audible = false;
    rerun.plan.placements = NULL;
    if (failure->kind == FAILURE_HANG &&
        (job->request_limit == 0 || job->request_limit > KNOWN_HANG_LIMIT))
        rerun.request_limit = KNOWN_HANG_LIMIT;
    return rerun;
}

static struct failure rerun_with(struct job rerun, struct focus focus)
{
    rerun.plan.focus = focus;
    return job_run(&rerun).check.failure;
}

static bool is_damage(enum failure_kind kind)
{
    return kind == FAILURE_DAMAGED || kind == FAILURE_REALLOC_DATA || kind == FAILURE_PAST_BREAK;
}

/* Watches the wrong byte from the start, and so catches the step that changes it. */
static struct failure catch_in_the_act(struct job rerun, struct failure failure)
{
    struct focus focus = {FOCUS_PAYLOAD_BYTE, failure.at, failure.victim.block, failure.byte};
    if (failure.kind == FAILURE_PAST_BREAK)
        focus = (struct focus){FOCUS_GUARD_BYTE, failure.at, NULL_BLOCK,
                               failure.address - failure.heap_start};
    struct failure caught = rerun_with(rerun, focus);
    return is_damage(caught.kind) ? caught : failure;
}

struct failure trace_back(const struct job *job, struct failure failure)
{
    if (failure.kind == FAILURE_TIMEOUT || failure.at.pass == PASS_TIMING)
        return failure;
    struct job rerun = rerun_of(job, &failure);
    struct failure origin = failure;
    for (int i = 0; i < MAX_STEPS_BACK; i++) {
        if (is_damage(origin.kind))
            origin = catch_in_the_act(rerun, origin);
        struct failure earlier = rerun_with(rerun, (struct focus){FOCUS_SWEEP, .at = origin.at});
        if (!is_damage(earlier.kind) || i == MAX_STEPS_BACK - 1)
            break;
        origin = earlier;
    }
    if (!same_moment(origin.at, failure.at)) {
        origin.noticed_step = failure.at.step;
        origin.noticed_as = failure.kind;
    }
    return origin;
}

static bool passes(struct job rerun)
{
    return job_run(&rerun).check.failure.kind == FAILURE_NONE;
}

/* Whether the fault was at or soon after this address. */
static bool faulted_near(const struct failure *failure, uint64_t address, size_t length)
{
    return failure->has_address &&
           failure->address + (uint64_t)NEAR - address < (uint64_t)length + NEAR;
}

/* Runs with the heap where both halves of a pointer can be recognised. */
static unsigned read_telltale_run(struct job rerun)
{
    rerun.plan.heap_address = TELLTALE_HEAP;
    struct check_record record = job_run(&rerun).check;
    const struct failure *failure = &record.failure;
    if (failure->kind == FAILURE_NONE || failure->heap_start != TELLTALE_HEAP)
        return 0;
    if (record.links.cramped || faulted_near(failure, (uint64_t)TELLTALE_HEAP >> 32, NEAR))
        return HINT_WIDE_LINKS;
    if (faulted_near(failure, (uint32_t)TELLTALE_HEAP, failure->heap_size))
        return HINT_CUT_POINTER;
    /* Pointers are stored in 4 bytes, yet something followed one that is no address at all. */
    bool torn = failure->kind == FAILURE_CRASH && failure->code == SIGSEGV && !failure->has_address;
    return torn && record.links.only_halves ? HINT_WIDE_LINKS : 0;
}

static unsigned pointer_width_hint(struct job rerun, enum failure_kind kind)
{
    if (sizeof(void *) <= sizeof(uint32_t))
        return 0;
    unsigned hint = read_telltale_run(rerun);
    if (!hint) {
        struct job zeroed = rerun; /* junk can end the run before any pointer has been stored */
        zeroed.plan.filling = FILL_ZEROS;
        hint = read_telltale_run(zeroed);
    }
    /* Stray links also do less harm when their upper half is 0, so only wild pointers count. */
    bool wild = kind == FAILURE_CRASH || kind == FAILURE_OUTSIDE_HEAP || kind == FAILURE_HANG;
    rerun.plan.heap_address = LOW_HEAP;
    return !hint && wild && passes(rerun) ? HINT_CUT_POINTER : hint;
}

static bool is_about_a_tag(const struct finding *finding)
{
    enum fault_kind kind = finding ? finding->fault.kind : FAULT_NONE;
    return kind == FAULT_NO_FOOTER || (is_heap_fault(kind) && !is_list_fault(kind));
}

unsigned find_hints(const struct job *job, const struct failure *failure,
                    const struct finding *finding)
{
    struct job rerun = rerun_of(job, failure);
    enum fault_kind fault = finding ? finding->fault.kind : FAULT_NONE;
    if (failure->kind == FAILURE_TIMEOUT || failure->kind == FAILURE_NO_REALLOC ||
        failure->at.pass == PASS_TIMING || rerun.plan.filling == FILL_NOTHING)
        return 0;
    /* If the same requests fail on the same memory that they went well on, only the statics differ.
     */
    rerun.plan.has_one_junk = true;
    if (failure->at.pass == PASS_AGAIN && !passes(rerun))
        return HINT_STALE_STATICS;
    rerun.plan.has_one_junk = false;

    unsigned hints = 0;
    if (failure->kind == FAILURE_OUT_OF_MEMORY && failure->live_bytes < failure->heap_size / 2)
        hints |= HINT_MOSTLY_FREE;
    if (rerun.plan.subject->traits.memory != MEMORY_BREAK)
        return hints;
    /* A block that is smaller than all that are handed out is too small at any word size. */
    if (failure->at.pass == PASS_FIRST && fault != FAULT_CRAMPED)
        hints |= pointer_width_hint(rerun, failure->kind);
    /* Zeros would only hide a tag that was never written, or a write past the break. */
    if (rerun.plan.filling == FILL_JUNK && failure->kind != FAILURE_PAST_BREAK &&
        !is_about_a_tag(finding)) {
        rerun.plan.filling = FILL_ZEROS;
        hints |= passes(rerun) ? HINT_NEEDS_ZEROS : 0;
    }
    return hints;
}

struct job reproduce(const struct job *job, struct failure *failure, bool aloud)
{
    struct job rerun = rerun_of(job, failure);
    /* The timing loop checks nothing, and runs on the memory that the replay before has left. */
    const enum filling fillings[] = {rerun.plan.filling, FILL_NOTHING};
    for (size_t i = 0; i < 2 && failure->at.pass == PASS_TIMING && failure->kind != FAILURE_TIMEOUT;
         i++) {
        struct job checked = rerun;
        checked.plan.repeat_all = true;
        checked.plan.filling = fillings[i];
        struct failure found = job_run(&checked).check.failure;
        if (found.kind != FAILURE_NONE) {
            *failure = found;
            rerun = checked;
        }
    }
    if (aloud && (failure->at.pass == PASS_AGAIN || failure->at.pass == PASS_CALLOC)) {
        struct job audible = rerun;
        audible.audible = true;
        audible.audible_pass = failure->at.pass;
        job_run(&audible);
    }
    return rerun;
}
