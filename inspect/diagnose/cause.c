#include "cause.h"

#include "chain.h"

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

struct habits find_habits(const struct scan *scans, size_t count)
{
    struct habits habits = {0};
    unsigned passes = 0;
    unsigned in_passes[FAULT_KINDS] = {0};
    bool has_reused = false;
    for (const struct scan *scan = scans; scan < scans + count; scan++) {
        passes += has_passed(scan->run);
        for (enum fault_kind kind = FAULT_NONE; has_passed(scan->run) && kind < FAULT_KINDS; kind++)
            in_passes[kind] +=
                (is_oddity(kind) || kind == FAULT_UNMERGED ? scan->first : scan->grave)[kind]
                    .kind != FAULT_NONE;
        has_reused |= scan->has_reused;
        habits.never_reuses |= scan->has_freed && has_passed(scan->run);
        habits.free_stores |= scan->free_has_stored;
        const struct failure *failure = &scan->run->record.failure;
        habits.loses_nearly_all |=
            failure->refused && failure->live_bytes < failure->heap_size / NEARLY_NONE;
    }
    habits.never_reuses &= !has_reused;
    for (enum fault_kind kind = FAULT_NONE; kind < FAULT_KINDS; kind++)
        if (passes >= FEWEST_PASSES && 2 * in_passes[kind] > passes)
            habits.kinds |= bit_of(kind);

    unsigned votes[FAULT_KINDS] = {0};
    unsigned failures = 0;
    for (const struct scan *scan = scans; scan < scans + count; scan++) {
        const struct fault *first = earliest(scan->grave, habits.kinds);
        failures += scan->ending.kind != FAULT_NONE;
        if (scan->ending.kind && first && is_heap_fault(first->kind))
            votes[first->kind]++;
    }
    for (enum fault_kind kind = FAULT_NONE; kind < FAULT_KINDS; kind++)
        if (votes[kind] > votes[habits.usual] && 3 * votes[kind] > failures)
            habits.usual = kind;
    return habits;
}

/* What is merely lost is never read again, and only shows when the memory runs out. */
static const struct fault *explain_shortage(struct scan *scan, struct habits habits)
{
    const struct failure *failure = &scan->run->record.failure;
    const struct fault *leak = &scan->first[FAULT_STILL_USED];
    /* An allocator may keep freed blocks marked used, or merge them late, while that costs little.
     */
    bool is_kept = leak->block.start == leak->step.old.start && !habits.never_reuses;
    uint64_t leaks = bit_of(FAULT_UNLISTED) | bit_of(FAULT_STILL_USED) | bit_of(FAULT_UNMERGED);
    if (!habits.loses_nearly_all)
        leaks &=
            ~(is_kept ? bit_of(FAULT_STILL_USED) : 0) & ~(habits.kinds & bit_of(FAULT_UNMERGED));
    scan->ending.kind =
        habits.never_reuses && scan->has_freed ? FAULT_NEVER_REUSED : FAULT_HEAP_FULL;
    if (failure->live_bytes >= failure->heap_size / 2 ||
        (habits.never_reuses && !habits.free_stores))
        return NULL;
    return earliest(scan->first, ~leaks);
}

/* Whether the chain of the crash tells of that read too, or has a NULL to tell of. */
static bool is_told_by_crash(const struct scan *scan, const struct fault *read)
{
    if (read->kind != FAULT_JUNK_READ || scan->ending.kind != FAULT_BAD_ACCESS)
        return false;
    struct chain chain = chain_of(scan, &scan->ending);
    bool is_told = is_near_null(scan->ending.access.address);
    for (size_t i = 0; i < chain.count; i++)
        is_told |= chain.loads[i].address == read->word;
    return is_told;
}

void choose_cause(struct scan *scan, struct habits habits)
{
    const struct fault *ending = &scan->ending;
    const struct failure *failure = &scan->run->record.failure;
    /* A refusal that goes unchecked ends in a crash, but the waste came first. */
    bool is_short = failure->kind == FAILURE_OUT_OF_MEMORY ||
                    (failure->kind == FAILURE_NULL && habits.never_reuses) ||
                    (failure->refused && failure->refused_step >= 0 &&
                     failure->live_bytes < failure->heap_size / 2 &&
                     failure->heap_size > scan->path.map->tape->heap_limit / 2);
    const struct fault *cause = scan->cause = earliest(scan->grave, habits.kinds);
    if (!ending->kind)
        return;
    /* A mistake can do its harm within one request, and have shown harmlessly in an earlier one. */
    const struct fault *usual = &scan->first[habits.usual];
    if (usual->kind && (!cause || usual->step.at.step < cause->step.at.step))
        cause = usual;
    /* Other runs get away with a habit, but this one did not if the word that it spoilt led here.
     */
    for (enum fault_kind kind = FAULT_END_MARK; kind <= FAULT_NO_WAY_BACK; kind++) {
        const struct fault *habit = &scan->grave[kind];
        const struct fault *later = cause ? cause : ending;
        if (habit->kind && kind != FAULT_STILL_USED && habit->event < later->event &&
            (cause || !is_short) && depends_on(scan, later, habit->reader))
            cause = habit;
    }
    if (is_short && (!cause || same_moment(cause->step.at, failure->at)))
        cause = explain_shortage(scan, habits);
    /* This one is certain, where the others rest on a layout. */
    if (scan->grave[FAULT_UNSET_LOCAL].kind && !(habits.kinds & bit_of(FAULT_UNSET_LOCAL)))
        cause = &scan->grave[FAULT_UNSET_LOCAL];
    if (failure->kind == FAILURE_CHECKER && !cause)
        cause = earliest(scan->first, bit_of(FAULT_CRAMPED) - 1);
    if (ending->kind == FAULT_RECURSION || (cause && is_told_by_crash(scan, cause)))
        cause = NULL;
    scan->cause = cause ? cause : ending;
}
