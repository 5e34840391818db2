#include "scan.h"

#include <stdlib.h>

#include "accesses.h"
#include "driver/support/support.h"
#include "ending.h"
#include "invariants.h"

enum {
    LOOKAHEAD = 100000,   /* events, for the next use of a bad word */
    WALK_BUDGET = 400000, /* blocks, for the first steps, and as many for the last */
    MOST_TRIES = 100,     /* for a fault of one kind that matters */
    MOST_ODDITIES = 16,
    SLICE_FOR_SCAN = 400,
    LARGE_BLOCK = 256,
    FEW_BLOCKS = 200,
    LARGEST_FIELD = 64, /* from a pointer to a word of its block */
};

struct scanner {
    struct scan *scan;
    const struct history *history;
    struct walk walk, before;
    size_t highest_payload;
    unsigned tries[FAULT_KINDS];
    uint64_t last_tried[FAULT_KINDS];
    struct fault oddities[MOST_ODDITIES]; /* of this step */
    size_t oddity_count;
};

/* Of a word that another store overlaps, only a load of all of it counts. */
static uint32_t next_reader(const struct history *history, const struct fault *fault)
{
    uint32_t end = (uint32_t)smaller(history->run->end_event, (uint64_t)fault->event + LOOKAHEAD);
    unsigned least = fault->kind == FAULT_STORES_OVERLAP ? fault->access.size : 1;
    for (uint32_t i = fault->event + 1; i < end; i++) {
        const struct event *event = &history->tape->events[i];
        if (event->kind == EVENT_LOAD && event->size >= least &&
            fault->word - event->address <= event->size - least)
            return i;
        if (fault->word - event->address < bytes_written(event) ||
            (event->kind == EVENT_BEGIN && event->value == 0))
            break;
    }
    return NO_EVENT;
}

static void blame_long_copy(struct fault *fault, const struct history *history)
{
    if (!fault->step.request || fault->step.request->kind != REQUEST_REALLOC)
        return;
    uint32_t copy =
        last_covering(history, EVENT_COPY, fault->word, fault->step.first_event, NO_EVENT);
    const struct event *event = copy == NO_EVENT ? NULL : &history->tape->events[copy];
    if (!event || event->address != fault->step.result || event->value <= fault->step.request->size)
        return;
    fault->kind = FAULT_LONG_COPY;
    fault->matters = true;
    fault->event = fault->held.writer = copy;
    fault->copy.done = event->value;
    fault->copy.needed = fault->step.request->size;
}

/* A link that was never written does no harm while it is only copied, or holds 0. */
static bool is_followed(const struct scan *scan, uint32_t reader)
{
    const struct tape_run *run = scan->run;
    uint64_t junk = reader == NO_EVENT ? 0 : event_at(&scan->path, reader)->value;
    uint64_t last = event_at(&scan->path, run->end_event - 1)->address;
    return junk != 0 &&
           ((uintptr_t)(last - junk) + LARGEST_FIELD < 2 * LARGEST_FIELD ||
            (uint32_t)(last - run->heap_start - junk) + LARGEST_FIELD < 2 * LARGEST_FIELD);
}

static void take_fault(void *context, struct fault fault)
{
    struct scanner *scanner = context;
    struct scan *scan = scanner->scan;
    if (is_heap_fault(fault.kind))
        blame_long_copy(&fault, scanner->history);
    /* A word that stays wrong from step to step is one fault. */
    uint64_t identity = (fault.word ^ (uint64_t)fault.held.writer << 32) + 1;
    if (scan->grave[fault.kind].kind || identity == scanner->last_tried[fault.kind] ||
        scanner->tries[fault.kind]++ > MOST_TRIES)
        return;
    scanner->last_tried[fault.kind] = identity;
    if (fault.reader == NO_EVENT)
        fault.reader = next_reader(scanner->history, &fault);
    if (is_list_fault(fault.kind) && fault.held.state == WORD_UNWRITTEN &&
        !is_followed(scan, fault.reader))
        return;
    fault.matters |= fault.reader != NO_EVENT && fault.kind != FAULT_UNMERGED;
    if (!scan->first[fault.kind].kind)
        scan->first[fault.kind] = fault;
    if (fault.matters)
        scan->grave[fault.kind] = fault;
}

static void visit_event(void *context, const struct history *history, uint32_t index)
{
    struct scanner *scanner = context;
    struct scan *scan = scanner->scan;
    const struct event *event = &history->tape->events[index];
    path_extend(&scan->path, history, index);
    if (history->step.at.pass != history->run->focus.pass || event->kind < EVENT_LOAD)
        return;
    if (history->step.request && history->step.request->kind == REQUEST_FREE)
        scan->free_has_stored |= bytes_written(event) > 0;
    scan->has_copied_beyond |= event->kind == EVENT_SOURCE && copies_beyond(history, index);
    struct fault fault = check_access(history, scanner->before.layout->memory, index);
    if (is_oddity(fault.kind) && !scan->first[fault.kind].kind)
        scan->first[fault.kind] = fault;
    if (is_oddity(fault.kind) && scanner->oddity_count < MOST_ODDITIES)
        scanner->oddities[scanner->oddity_count++] = fault;
    else if (fault.kind && !is_oddity(fault.kind))
        take_fault(scanner, fault);
}

/* The path alone could be mistaken about this, so the compiler has to agree. */
static bool lacks_return(const struct code_map *map, const struct visit *visit, bool is_wanted)
{
    const struct statement *last = visit->statement;
    const struct token *word = find_token(last->line, "return");
    const struct statement *call = visit->caller ? visit->caller->statement : NULL;
    if (!visit->is_last || (word && !is_one_of(word + 1, ";")) ||
        (call ? same_text(call->tokens.first->text, last->routine->name->text) : !is_wanted))
        return false;
    /* The way out of a loop's function may have the loop's line, also after a return within it. */
    if (last->kind == STATEMENT_LOOP && visit->end_event - visit->first_event < 2)
        return false;
    for (const struct warning *warning = map->warnings; warning && warning->file; warning++)
        if (strstr(warning->text, "void function") && is_about(warning, last->source) &&
            routine_at(last->source, warning->line) == last->routine)
            return true;
    return false;
}

static void check_visits(struct scanner *scanner, size_t first_visit)
{
    const struct path *path = &scanner->scan->path;
    const struct request *request = scanner->history->step.request;
    for (const struct visit *visit = path->visits + first_visit; visit < path->visits + path->count;
         visit++) {
        uint32_t unset = visit->statement->uses & ~visit->set_locals;
        if (!unset && !lacks_return(path->map, visit, !request || request->size > 0))
            continue;
        struct fault fault =
            new_fault(scanner->history, unset ? FAULT_UNSET_LOCAL : FAULT_NO_RETURN, 0);
        fault.local = unset ? (unsigned)__builtin_ctz(unset) : 0;
        fault.event =
            unset ? visit->first_event : (uint32_t)larger(visit->end_event - 1, visit->first_event);
        fault.last_visit = visit;
        fault.matters = true;
        take_fault(scanner, fault);
    }
}

struct input origin_of(const struct scan *scan, const struct fault *fault)
{
    const struct path *path = &scan->path;
    uint32_t event = fault->event;
    if (is_heap_fault(fault->kind))
        event = (uint32_t)larger(fault->held.writer + 1, fault->partner + 1) - 1;
    if (fault->last_visit || event == NO_EVENT)
        return whole_of(fault->last_visit);
    const struct visit *visit = visit_by(path, event);
    enum event_kind kind = event_at(path, event)->kind;
    if (is_heap_fault(fault->kind))
        return whole_of(visit);
    return argument_of_copy(kind == EVENT_STORE ? target_of_store(visit) : whole_of(visit),
                            kind == EVENT_LOAD || kind == EVENT_SOURCE);
}

bool depends_on(const struct scan *scan, const struct fault *fault, uint32_t load)
{
    struct slice slice =
        slice_from(&scan->path, origin_of(scan, fault), ON_CONDITION, SLICE_FOR_SCAN);
    bool is_found = false;
    for (size_t i = 0; i < slice.count && load <= fault->event; i++)
        is_found |= slice.inputs[i].visit == visit_of(&scan->path, load);
    free(slice.inputs);
    return is_found;
}

static void weigh_oddities(struct scanner *scanner, const struct fault *fault)
{
    struct scan *scan = scanner->scan;
    for (const struct fault *odd = scanner->oddities;
         odd < scanner->oddities + scanner->oddity_count; odd++)
        if (!scan->grave[odd->kind].kind &&
            (odd->kind == FAULT_ODD_ADDRESS || depends_on(scan, fault, odd->event)))
            scan->grave[odd->kind] = *odd;
}

/* Faults that were seen in the middle of a step learn here where it ended. */
static void finish_step(struct scanner *scanner)
{
    struct scan *scan = scanner->scan;
    const struct step *step = &scanner->history->step;
    for (int kind = FAULT_NONE; kind < FAULT_KINDS && scanner->oddity_count > 0; kind++) {
        const struct fault *fault = kind ? &scan->grave[kind] : &scan->ending;
        if (fault->kind && !is_oddity(fault->kind) && same_moment(fault->step.at, step->at))
            weigh_oddities(scanner, fault);
    }
    scanner->oddity_count = 0;
    for (int kind = 0; kind < FAULT_KINDS; kind++) {
        if (scan->first[kind].kind && same_moment(scan->first[kind].step.at, step->at))
            scan->first[kind].step = *step;
        if (scan->grave[kind].kind && same_moment(scan->grave[kind].step.at, step->at))
            scan->grave[kind].step = *step;
    }
    size_t offset = (size_t)(step->result - scanner->history->heap.start);
    scan->has_freed |= step->request && step->request->kind == REQUEST_FREE;
    if (step->request && step->result && offset != step->old.start) {
        scan->has_reused |= offset < scanner->highest_payload;
        scanner->highest_payload = offset + (size_t)step->request->size;
    }
}

/* Before the walk moves on. The room that a block takes is the way to the next, with no layout. */
static void note_waste(const struct scanner *scanner)
{
    const struct history *history = scanner->history;
    const struct request *request = history->step.request;
    const struct walk *before = &scanner->before;
    if (!request || request->kind != REQUEST_MALLOC || history->run->block_count > FEW_BLOCKS)
        return;
    struct span below = {0};
    size_t start = history->payloads[request->block].start;
    for (const struct span *it = history->payloads;
         it < history->payloads + history->run->block_count; it++)
        below = it->start < start && it->start > below.start ? *it : below;
    bool is_roomy = start - below.start > 2 * (below.end - below.start) + LARGEST_FIELD;
    if (below.end - below.start >= LARGE_BLOCK)
        *(is_roomy ? &scanner->scan->has_oversized : &scanner->scan->has_fitted) = true;
    for (size_t i = 0; before->is_whole && i < before->count; i++)
        scanner->scan->has_missed_a_fit |=
            history->last_growth + 1 > history->step.first_event && !before->blocks[i].is_used &&
            before->blocks[i].length > 2 * request->size + LARGEST_FIELD;
}

/* A broken chain after the initialization alone is as likely to be a wrong guess at its start. */
static void check_heap(struct scanner *scanner, const struct layout *layout)
{
    walk_heap(&scanner->walk, scanner->history, layout);
    if (scanner->history->step.request ? scanner->before.is_whole
                                       : scanner->walk.is_whole && layout->is_confirmed)
        check_invariants(&scanner->walk, &scanner->before, take_fault, scanner);
    struct walk spare = scanner->before;
    scanner->before = scanner->walk;
    scanner->walk = spare;
}

void scan_run(struct scan *scan, const struct code_map *map, const struct tape_run *run,
              const struct layout *layout)
{
    struct history history;
    history_open(&history, map->tape, run);
    *scan = (struct scan){.run = run};
    path_open(&scan->path, map, run);
    struct scanner scanner = {scan, &history, .before = {&history, layout, .count = 0}};
    const struct failure *failure = &run->record.failure;
    uint64_t walked = 0;
    for (size_t visits = 0; history_advance(&history, visit_event, &scanner);
         visits = scan->path.count) {
        struct moment at = history.step.at;
        if (at.pass != run->focus.pass && !same_moment(at, failure->at))
            continue;
        check_visits(&scanner, visits);
        if (history.step.returned &&
            (walked < WALK_BUDGET ||
             at.step + 2 + WALK_BUDGET / (run->block_count + 1) >= run->focus.step)) {
            scan->checked_through = walked < WALK_BUDGET ? at.step : scan->checked_through;
            note_waste(&scanner);
            check_heap(&scanner, layout);
            walked += scanner.before.count + run->block_count / 8;
        } else {
            scanner.before.is_whole = false;
        }
        if (failure->kind && !run->was_cut_short && same_moment(at, failure->at))
            scan->ending = explain_failure(&history, &scan->path, failure);
        finish_step(&scanner);
    }
    walk_free(&scanner.walk);
    walk_free(&scanner.before);
    history_close(&history);
}

void scan_free(struct scan *scan)
{
    path_close(&scan->path);
}
