#include "ending.h"

#include <signal.h>

#include "driver/support/support.h"

enum { RECURSION_DEPTH = 200 };

uint32_t last_covering(const struct history *history, enum event_kind kind, uint64_t address,
                       uint32_t from, uint32_t end)
{
    const struct event *events = history->tape->events;
    for (uint32_t i = (uint32_t)smaller(end, history->step.end_event); i-- > from;) {
        uint64_t size = kind == EVENT_STORE ? events[i].size : events[i].value;
        if (events[i].kind == kind && address - events[i].address < larger(size, 1))
            return i;
    }
    return NO_EVENT;
}

static uint32_t last_of_kind(const struct history *history, enum event_kind kind)
{
    for (uint32_t i = history->step.end_event; i-- > history->step.first_event;)
        if (history->tape->events[i].kind == kind)
            return i;
    return NO_EVENT;
}

/* A wrong byte of a resized block: the copy left it out, or a store hit it before or after. */
static struct fault explain_lost_data(const struct history *history, const struct failure *failure)
{
    const struct step *step = &history->step;
    const struct event *events = history->tape->events;
    bool is_calloc = failure->kind == FAILURE_CALLOC_DIRTY;
    struct fault fault = new_fault(history, FAULT_SHORT_COPY, step->result + failure->byte);
    fault.copy.means = is_calloc ? EVENT_FILL : EVENT_COPY;
    uint32_t bulk = last_of_kind(history, fault.copy.means);
    fault.copy.needed = is_calloc ? step->request->size
                                  : smaller(step->old.end - step->old.start, step->request->size);
    fault.copy.done = bulk == NO_EVENT ? 0 : events[bulk].value;
    fault.copy.wrong_byte = failure->byte;
    fault.held.writer = bulk;
    if (bulk == NO_EVENT || fault.copy.done > failure->byte) {
        uint64_t old = history->heap.start + step->old.start;
        uint32_t store = last_covering(history, EVENT_STORE, fault.word,
                                       bulk == NO_EVENT ? step->first_event : bulk, NO_EVENT);
        if (store == NO_EVENT || (bulk != NO_EVENT && events[store].site == events[bulk].site))
            store =
                last_covering(history, EVENT_STORE, old + failure->byte, step->first_event, bulk);
        bool is_spoilt = store != NO_EVENT && !is_calloc &&
                         (bulk == NO_EVENT ? old == step->result
                                           : store < bulk || fault.word - events[store].address <
                                                                 events[store].size);
        fault.kind = is_spoilt || bulk != NO_EVENT ? FAULT_LOST_DATA : FAULT_SHORT_COPY;
        fault.copy.means = is_spoilt ? EVENT_STORE : fault.copy.means;
        fault.held.writer = is_spoilt ? store : bulk;
        fault.partner = is_spoilt ? bulk : NO_EVENT;
    }
    fault.event = fault.held.writer == NO_EVENT ? fault.event : fault.held.writer;
    return fault;
}

static unsigned depth_of(const struct visit *visit)
{
    unsigned depth = 0;
    for (; visit->caller; visit = visit->caller)
        depth++;
    return depth;
}

/* Of the loops that turned in the last quarter of the step, the one around the others. */
static const struct visit *endless_loop(const struct path *path, const struct step *step)
{
    const struct visit *found = NULL;
    uint32_t count = (step->end_event - step->first_event) / 4;
    for (uint32_t i = step->end_event - count; i < step->end_event; i++) {
        const struct visit *visit = visit_of(path, i);
        if (visit &&
            (!found || depth_of(visit) < depth_of(found) ||
             (visit->caller == found->caller && visit->statement->index < found->statement->index)))
            found = visit;
    }
    /* A loop without a condition has no event but its first. */
    for (const struct visit *visit = found; visit; visit = visit->previous)
        for (const struct statement *it = found->statement; it; it = it->parent)
            if (it == visit->statement && it->kind == STATEMENT_LOOP)
                return visit;
    return found;
}

/* The innermost call of a function that is already running. */
static const struct visit *recursive_call(const struct path *path)
{
    for (size_t level = path->depth - 1; level-- > 0;)
        for (size_t outer = 0; outer <= level; outer++)
            if (path->calls[outer].routine == path->calls[level + 1].routine)
                return path->calls[level].last;
    return NULL;
}

static bool is_wild(const struct history *history, const struct event *event)
{
    return word_at(history, event->address).state == WORD_OUTSIDE ||
           (!is_static(history, event->address) &&
            event->address - history->heap.start >= history->heap_size);
}

/* The hook of an access is the last thing to run before it, but a copy has several. */
static uint32_t crashing_access(const struct history *history)
{
    const struct event *events = history->tape->events;
    uint32_t last = history->step.end_event - 1;
    uint32_t found = events[last].kind == EVENT_SOURCE ? last - 1
                     : events[last].kind == EVENT_FILL ? last
                                                       : NO_EVENT;
    for (uint32_t i = last; events[i].site == events[last].site && events[i].kind >= EVENT_LOAD &&
                            events[i].kind <= EVENT_FILL;
         i--)
        found = is_wild(history, &events[i]) ? i : found;
    return found;
}

static struct fault explain_stop(const struct history *history, const struct path *path,
                                 const struct failure *failure)
{
    struct fault fault = new_fault(history, FAULT_STOPPED, 0);
    bool is_crash =
        failure->kind == FAILURE_CRASH && (failure->code == SIGSEGV || failure->code == SIGBUS);
    fault.failure = failure->kind;
    if (history->run->depth > (failure->kind == FAILURE_HANG ? DEEPEST_CALL : RECURSION_DEPTH) &&
        path->depth > 0 && recursive_call(path)) {
        fault.kind = FAULT_RECURSION;
        fault.last_visit = recursive_call(path);
    } else if (failure->kind == FAILURE_HANG && failure->seconds == 0) {
        fault.kind = FAULT_ENDLESS;
        fault.last_visit = endless_loop(path, &history->step);
    } else if (is_crash && crashing_access(history) != NO_EVENT) {
        fault.kind = FAULT_BAD_ACCESS;
        fault.event = crashing_access(history);
        fault.access = history->tape->events[fault.event];
    } else {
        fault.last_visit = path->count > 0 ? &path->visits[path->count - 1] : NULL;
    }
    return fault;
}

struct fault explain_failure(const struct history *history, const struct path *path,
                             const struct failure *failure)
{
    const struct step *step = &history->step;
    struct fault fault = new_fault(history, FAULT_BAD_RESULT, 0);
    fault.failure = failure->kind;
    if (failure->kind == FAILURE_OUTSIDE_HEAP)
        fault.held.writer =
            last_covering(history, EVENT_LIBC, step->result, history->run->first_event, NO_EVENT);
    if (fault.held.writer != NO_EVENT) {
        fault.kind = FAULT_LIBC_POINTER;
        fault.event = fault.held.writer;
    } else if (failure->kind == FAILURE_CHECKER || failure->in_checker) {
        fault.kind = FAULT_REJECTED;
    } else if (!step->returned) {
        fault = explain_stop(history, path, failure);
    } else if (failure->kind == FAILURE_REALLOC_DATA || failure->kind == FAILURE_CALLOC_DIRTY) {
        fault = explain_lost_data(history, failure);
    } else if (failure->kind > FAILURE_OVERLAP) {
        fault.kind = FAULT_UNSEEN;
    }
    for (size_t i = path->count;
         step->returned && fault.event == step->end_event - 1 && !fault.last_visit && i-- > 0;)
        fault.last_visit = path->visits[i].caller ? NULL : &path->visits[i];
    fault.matters = true;
    return fault;
}

const struct statement *innermost_frame(const struct code_map *map, const struct failure *failure)
{
    const struct statement *found = NULL;
    struct code_places places =
        places_look_up(map->program, failure->frames, failure->frame_count, true);
    for (struct code_place place; !found && places_next(&places, &place);)
        for (size_t i = 0; i < map->source_count; i++)
            if (same_text(place.file, map->sources[i]->text.path))
                found = statement_at(map->sources[i], place.line);
    places_free(&places);
    return found;
}
