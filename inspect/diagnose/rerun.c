#include "rerun.h"

#include "launch/run/focus.h"

enum { MAX_STEPS_BACK = 8 }; /* one piece of damage can cause the next */

struct job rerun_of(const struct job *job, const struct failure *failure)
{
    struct job rerun = *job;
    rerun.measure = NULL;
    rerun.audible = false;
    rerun.plan.placements = NULL;
    if (failure->kind == FAILURE_HANG &&
        (job->request_limit == 0 || job->request_limit > KNOWN_HANG_LIMIT))
        rerun.request_limit = KNOWN_HANG_LIMIT;
    return rerun;
}

static struct failure rerun_with(struct job rerun, struct focus focus)
{
    set_focus(&rerun.plan, focus);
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
