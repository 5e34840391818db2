#include "scan.h"

#include "aftermath.h"
#include "driver/support/support.h"
#include "invariants.h"

enum {
    LOOKAHEAD = 50000,     /* events, for the next use of a bad word */
    WALK_BUDGET = 2000000, /* blocks; after that only the steps near the end are checked */
    NEAR_END = 32,
    MOST_TRIES = 200, /* for a fault of one kind that matters */
    STEPS_AFTER_BREAKAGE = 2,
};

struct scanner {
    struct scan *scan;
    const struct history *history;
    struct walk walk;
    struct reads reads;
    unsigned tries[FAULT_KINDS];
    uint64_t last_tried[FAULT_KINDS];
};

static uint32_t next_reader(const struct history *history, uint64_t word, uint32_t after)
{
    uint32_t end = (uint32_t)smaller(history->run->end_event, (uint64_t)after + LOOKAHEAD);
    for (uint32_t i = after + 1; i < end; i++) {
        const struct event *event = &history->tape->events[i];
        if (event->kind == EVENT_LOAD && word - event->address < event->size)
            return i;
        if (word - event->address < bytes_written(event))
            break;
    }
    return NO_EVENT;
}

static void find_strays(struct fault *fault, const struct walk *walk)
{
    const struct history *history = walk->history;
    size_t found = 0;
    for (uint32_t i = fault->step.end_event; i-- > fault->step.first_event && found < ODD_STORES;) {
        const struct event *event = &history->tape->events[i];
        struct word word = word_at(history, event->address);
        if (event->kind == EVENT_STORE && !is_static(history, event->address) && word.writer == i &&
            !is_structure(walk, event->address))
            fault->strays[found++] = i;
    }
}

static void blame_long_copy(struct fault *fault, const struct history *history)
{
    if (!fault->step.request || fault->step.request->kind != REQUEST_REALLOC)
        return;
    uint32_t copy = last_covering(history, EVENT_COPY, fault->word, fault->step.first_event);
    const struct event *event = copy == NO_EVENT ? NULL : &history->tape->events[copy];
    if (!event || event->address != fault->step.result || event->value <= fault->step.request->size)
        return;
    fault->kind = FAULT_LONG_COPY;
    fault->matters = true;
    fault->other = fault->block;
    fault->block = (size_t)(event->address - history->heap.start);
    fault->held.writer = copy;
    fault->found = event->value;
    fault->wanted = fault->step.request->size;
}

static void take_fault(void *context, struct fault fault)
{
    struct scanner *scanner = context;
    struct scan *scan = scanner->scan;
    if (is_heap_fault(fault.kind))
        blame_long_copy(&fault, scanner->history);
    /* A word that stays wrong from step to step is one fault. */
    uint64_t identity = fault.word ^ (uint64_t)fault.held.writer << 32;
    if (scan->grave[fault.kind].kind || identity == scanner->last_tried[fault.kind] ||
        scanner->tries[fault.kind]++ > MOST_TRIES)
        return;
    scanner->last_tried[fault.kind] = identity;
    if (fault.reader == NO_EVENT)
        fault.reader = next_reader(scanner->history, fault.word, fault.event);
    fault.matters |= fault.reader != NO_EVENT && fault.kind != FAULT_UNMERGED;
    if (is_heap_fault(fault.kind))
        find_strays(&fault, &scanner->walk);
    if (fault.feeders[0] == NO_EVENT)
        name_feeders(&fault, &scanner->reads);
    if (!scan->first[fault.kind].kind)
        scan->first[fault.kind] = fault;
    if (fault.matters)
        scan->grave[fault.kind] = fault;
}

/* The start of a live payload that the write touches, or SIZE_MAX. Only a few words are tried. */
static size_t payload_hit(const struct history *history, uint64_t offset, uint64_t size)
{
    bool is_near = false;
    for (uint64_t at = 0; at < size && !is_near; at += WORD_SIZE)
        is_near = heap_word(history, offset + at).state == WORD_LIVE;
    size_t hit = SIZE_MAX;
    for (uint32_t block = 0; is_near && block < history->run->block_count; block++) {
        struct span payload = history->payloads[block];
        if (payload.start < offset + size && offset < payload.end)
            hit = (size_t)smaller(hit, payload.start);
    }
    return hit;
}

static void check_write(struct scanner *scanner, uint32_t index)
{
    const struct history *history = scanner->history;
    const struct event *event = &history->tape->events[index];
    uint64_t offset = event->address - history->heap.start;
    uint64_t size = bytes_written(event);
    if (size == 0 || offset >= history->heap.size)
        return;
    size_t hit = payload_hit(history, offset, smaller(size, history->heap.size - offset));
    if (hit == SIZE_MAX && offset <= history->heap_size && size <= history->heap_size - offset)
        return;
    uint64_t first_bad = larger(offset, hit == SIZE_MAX ? history->heap_size : hit);
    struct fault fault =
        new_fault(history, hit == SIZE_MAX ? FAULT_WROTE_OUTSIDE : FAULT_WROTE_PAYLOAD,
                  history->heap.start + first_bad);
    fault.event = fault.held.writer = index;
    fault.matters = true;
    fault.block = hit == SIZE_MAX ? 0 : hit;
    fault.other = event->kind == EVENT_STORE ? 0 : (size_t)offset;
    fault.detail = event->kind;
    fault.found = size;
    fault.wanted = history->heap_size;
    name_suspect_read(&fault, history, &scanner->reads);
    take_fault(scanner, fault);
}

/* Flags and counters may be left over on purpose, but an address in the old heap cannot be right.
 */
static void check_read(struct scanner *scanner, uint32_t index)
{
    const struct history *history = scanner->history;
    const struct event *event = &history->tape->events[index];
    struct word word = word_at(history, event->address);
    if (!is_static(history, event->address) || word.writer >= history->pass_start ||
        event->value == 0)
        return;
    struct fault fault = new_fault(history, FAULT_STALE_STATIC, event->address);
    fault.event = fault.reader = index;
    fault.found = event->value;
    take_fault(scanner, fault);
}

static void visit_event(void *context, const struct history *history, uint32_t index)
{
    struct scanner *scanner = context;
    if (history->step.at.pass != history->run->focus.pass)
        return;
    if (history->tape->events[index].kind == EVENT_LOAD) {
        note_read(&scanner->reads, history, index);
        check_read(scanner, index);
    } else {
        check_write(scanner, index);
    }
}

static bool is_broken_for_good(const struct scan *scan, uint32_t step)
{
    const struct fault *fault = &scan->grave[FAULT_WROTE_PAYLOAD];
    return fault->kind && step > fault->step.at.step + STEPS_AFTER_BREAKAGE;
}

/* Faults that were seen in the middle of a step learn here where it ended. */
static void complete_steps(struct scan *scan, const struct step *step)
{
    for (int kind = 0; kind < FAULT_KINDS; kind++) {
        if (scan->first[kind].kind && same_moment(scan->first[kind].step.at, step->at))
            scan->first[kind].step = *step;
        if (scan->grave[kind].kind && same_moment(scan->grave[kind].step.at, step->at))
            scan->grave[kind].step = *step;
    }
}

void scan_run(struct scan *scan, const struct tape *tape, const struct tape_run *run,
              const struct layout *layout)
{
    struct history history;
    history_open(&history, tape, run);
    *scan = (struct scan){.run = run};
    struct scanner scanner = {scan, &history, .walk = {0}};
    const struct failure *failure = &run->record.failure;
    uint64_t walked = 0;
    while (history_advance(&history, visit_event, &scanner)) {
        struct moment at = history.step.at;
        complete_steps(scan, &history.step);
        bool is_due = walked < WALK_BUDGET || at.step + NEAR_END >= run->focus.step;
        if (at.pass == run->focus.pass && history.step.returned && is_due &&
            !is_broken_for_good(scan, at.step)) {
            scan->checked_through = walked < WALK_BUDGET ? at.step : scan->checked_through;
            walk_heap(&scanner.walk, &history, layout);
            check_invariants(&scanner.walk, take_fault, &scanner);
            walked += scanner.walk.count + run->block_count / 8;
        }
        if (failure->kind && !run->was_cut_short && same_moment(at, failure->at))
            scan->last_word = explain_failure(&history, &scanner.reads, failure);
    }
    walk_free(&scanner.walk);
    history_close(&history);
}

static uint32_t find_habits(const struct scan *scans, size_t count)
{
    enum { FEWEST_PASSES = 3 };
    uint32_t habits = 0;
    for (int kind = 0; kind < FAULT_KINDS; kind++) {
        unsigned passes = 0;
        unsigned with_fault = 0;
        for (const struct scan *scan = scans; scan < scans + count; scan++) {
            bool has_passed = !scan->run->record.failure.kind;
            passes += has_passed;
            with_fault += has_passed && scan->grave[kind].kind;
        }
        if (passes >= FEWEST_PASSES && 2 * with_fault > passes)
            habits |= 1U << kind;
    }
    return habits;
}

static const struct fault *earliest(const struct fault *faults, uint32_t ignored)
{
    const struct fault *best = NULL;
    for (int kind = 0; kind < FAULT_KINDS; kind++)
        if (faults[kind].kind && !(ignored >> kind & 1) &&
            (!best || faults[kind].step.at.step < best->step.at.step))
            best = &faults[kind];
    return best;
}

struct consensus find_consensus(const struct scan *scans, size_t count)
{
    struct consensus consensus = {find_habits(scans, count), FAULT_NONE};
    unsigned votes[FAULT_KINDS] = {0};
    unsigned failures = 0;
    for (const struct scan *scan = scans; scan < scans + count; scan++) {
        if (!scan->last_word.kind)
            continue;
        enum fault_kind kind = choose_cause(scan, consensus)->kind;
        votes[kind] += is_heap_fault(kind);
        failures++;
    }
    for (enum fault_kind kind = FAULT_NONE; kind < FAULT_KINDS; kind++)
        if (votes[kind] > votes[consensus.usual] && 3 * votes[kind] > failures)
            consensus.usual = kind;
    return consensus;
}

const struct fault *choose_cause(const struct scan *scan, struct consensus consensus)
{
    const struct fault *cause = earliest(scan->grave, consensus.habits);
    if (!scan->last_word.kind)
        return cause;
    /* A mistake can do its harm within one request, and have shown harmlessly in an earlier one. */
    const struct fault *usual = &scan->first[consensus.usual];
    if (usual->kind && (!cause || usual->step.at.step < cause->step.at.step))
        cause = usual;
    enum failure_kind failure = scan->run->record.failure.kind;
    /* What is merely lost is never read again, and only shows when the memory runs out. */
    if (failure == FAILURE_OUT_OF_MEMORY || failure == FAILURE_NULL || failure == FAILURE_CHECKER) {
        const struct fault *leak = earliest(scan->first, 0);
        cause = cause ? cause : leak;
    }
    /* A habit is better than nothing, unless the failure explains itself. */
    if (!cause && (scan->last_word.kind == FAULT_BARE || scan->last_word.kind == FAULT_BAD_READ))
        cause = earliest(scan->grave, 0);
    return cause ? cause : &scan->last_word;
}
