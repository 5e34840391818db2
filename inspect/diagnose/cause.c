#include "cause.h"

enum { FEWEST_PASSES = 3, NEARLY_NONE = 50 };

static uint64_t bit_of(enum fault_kind kind)
{
    return (uint64_t)1 << kind;
}

static const struct fault *earliest(const struct fault *faults, uint64_t ignored)
{
    const struct fault *best = NULL;
    for (enum fault_kind kind = FAULT_NONE; kind < FAULT_KINDS; kind++)
        if (faults[kind].kind && !(ignored & bit_of(kind)) &&
            (!best || faults[kind].event < best->event))
            best = &faults[kind];
    return best;
}

struct tendencies find_tendencies(const struct scan *scans, size_t count)
{
    struct tendencies tendencies = {0};
    unsigned passes = 0;
    unsigned in_passes[FAULT_KINDS] = {0};
    bool has_reused = false;
    bool has_fitted = false;
    for (const struct scan *scan = scans; scan < scans + count; scan++) {
        passes += has_passed(scan->run);
        for (enum fault_kind kind = FAULT_NONE; has_passed(scan->run) && kind < FAULT_KINDS; kind++)
            in_passes[kind] +=
                (is_oddity(kind) || kind == FAULT_UNMERGED ? scan->first : scan->grave)[kind]
                    .kind != FAULT_NONE;
        has_reused |= scan->has_reused;
        tendencies.never_reuses |= scan->has_freed && has_passed(scan->run);
        has_fitted |= scan->has_fitted;
        tendencies.oversizes |= scan->has_oversized;
        tendencies.free_stores |= scan->free_has_stored;
        const struct failure *failure = &scan->run->record.failure;
        tendencies.loses_nearly_all |=
            failure->refused && failure->live_bytes < failure->heap_size / NEARLY_NONE;
    }
    tendencies.never_reuses &= !has_reused;
    tendencies.oversizes &= !has_fitted;
    for (enum fault_kind kind = FAULT_NONE; kind < FAULT_KINDS; kind++)
        if (passes >= FEWEST_PASSES && 2 * in_passes[kind] > passes)
            tendencies.kinds |= bit_of(kind);
    return tendencies;
}

/* What is merely lost is never read again, and only shows when the memory runs out. */
static const struct fault *explain_shortage(struct scan *scan, struct tendencies tendencies)
{
    const struct failure *failure = &scan->run->record.failure;
    const struct fault *leak = &scan->first[FAULT_STILL_USED];
    /* An allocator may keep freed blocks marked used, or merge them late, while that costs little.
     */
    bool is_kept = leak->block.start == leak->step.old.start && !tendencies.never_reuses;
    uint64_t leaks = bit_of(FAULT_UNLISTED) | bit_of(FAULT_STILL_USED) | bit_of(FAULT_UNMERGED);
    if (!tendencies.loses_nearly_all)
        leaks &= ~(is_kept ? bit_of(FAULT_STILL_USED) : 0) &
                 ~(tendencies.kinds & bit_of(FAULT_UNMERGED));
    scan->ending.kind = tendencies.never_reuses && scan->has_freed ? FAULT_NEVER_REUSED
                        : tendencies.oversizes                     ? FAULT_OVERSIZED
                                                                   : FAULT_HEAP_FULL;
    if (failure->live_bytes >= failure->heap_size / 2 ||
        (tendencies.never_reuses && !tendencies.free_stores))
        return NULL;
    return earliest(scan->first, ~leaks);
}

/* A refusal that goes unchecked ends in a crash, but the waste came first. */
static bool ran_short(const struct scan *scan, struct tendencies tendencies)
{
    const struct failure *failure = &scan->run->record.failure;
    if (failure->kind == FAILURE_OUT_OF_MEMORY)
        return true;
    if (failure->kind == FAILURE_NULL && tendencies.never_reuses)
        return true;
    bool is_mostly_unused = failure->live_bytes < failure->heap_size / 2;
    bool is_near_limit = failure->heap_size > scan->path.map->tape->conditions.heap_limit / 2;
    return failure->refused && failure->refused_step >= 0 && is_mostly_unused && is_near_limit;
}

/* A fault that passing runs have too is still the cause, if its word led to the later one. */
static const struct fault *fault_behind(struct scan *scan, const struct fault *later)
{
    for (enum fault_kind kind = FAULT_MARKED_FREE; kind <= FAULT_NO_WAY_BACK; kind++) {
        const struct fault *earlier = &scan->grave[kind];
        if (earlier->kind && kind != FAULT_STILL_USED && earlier->event < later->event &&
            depends_on(scan, later, earlier->reader))
            later = earlier;
    }
    return later;
}

/* The first fault in the heap that led to the failure, or NULL. */
static const struct fault *first_in_heap(struct scan *scan, struct tendencies tendencies)
{
    const struct fault *cause = earliest(scan->grave, tendencies.kinds);
    if (!ran_short(scan, tendencies)) {
        cause = fault_behind(scan, cause ? cause : &scan->ending);
        return cause == &scan->ending ? NULL : cause;
    }
    cause = cause ? fault_behind(scan, cause) : NULL;
    bool came_earlier = cause && !same_moment(cause->step.at, scan->run->record.failure.at);
    return came_earlier ? cause : explain_shortage(scan, tendencies);
}

void choose_cause(struct scan *scan, struct tendencies tendencies)
{
    scan->cause = earliest(scan->grave, tendencies.kinds);
    if (!scan->ending.kind)
        return;
    const struct fault *cause = first_in_heap(scan, tendencies);
    /* This one is certain, where the others rest on a layout. */
    if (scan->grave[FAULT_UNSET_LOCAL].kind && !(tendencies.kinds & bit_of(FAULT_UNSET_LOCAL)))
        cause = &scan->grave[FAULT_UNSET_LOCAL];
    if (!cause && scan->run->record.failure.kind == FAILURE_CHECKER)
        cause = earliest(scan->first, bit_of(FAULT_CRAMPED) - 1);
    scan->cause = cause && scan->ending.kind != FAULT_RECURSION ? cause : &scan->ending;
}
