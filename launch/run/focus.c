#include "focus.h"

#include "memlib.h"

static struct focus focus;

/* The debugger command that a report prints relies on these two names. */
unsigned char *mdriver_heap;
void mdriver_stop(void);
__attribute__((noinline)) void mdriver_stop(void)
{
    *(unsigned char *volatile *)&mdriver_heap = mem_heap_lo();
}

static bool look_before(struct moment next)
{
    if (focus.kind == FOCUS_DEBUGGER && same_moment(focus.at, next))
        mdriver_stop();
    if (focus.kind != FOCUS_SWEEP || !same_moment(focus.at, next))
        return true;
    verify_everything();
    return false;
}

static bool look_after(struct moment now, const struct request *request)
{
    if (focus.at.pass != now.pass)
        return true;
    if (focus.kind == FOCUS_GUARD_BYTE && focus.byte >= mem_heapsize())
        return verify_guard(focus.byte - mem_heapsize() + 1);
    if (focus.kind != FOCUS_PAYLOAD_BYTE)
        return true;
    bool resized = request && is_resize(request) && request->block == focus.block;
    return verify_payload(resized ? FAILURE_REALLOC_DATA : FAILURE_DAMAGED, focus.block, focus.byte,
                          focus.byte + SHOWN_BYTES);
}

void set_focus(struct check_plan *plan, struct focus wanted)
{
    focus = wanted;
    plan->observer.before_step = look_before;
    plan->observer.after_step = look_after;
}

struct focus last_focus(void)
{
    return focus;
}
