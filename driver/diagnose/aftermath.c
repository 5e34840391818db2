#include "aftermath.h"

#include "driver/support/support.h"

enum { NEAR = 64 }; /* bytes from a pointer to the field that is reached through it */

void note_read(struct reads *reads, const struct history *history, uint32_t event)
{
    struct word word = word_at(history, history->tape->events[event].address);
    bool is_constant =
        is_static(history, history->tape->events[event].address) && word.writer == NO_EVENT;
    if (word.state != WORD_OUTSIDE && (!is_constant || history->tape->events[event].value == 0))
        reads->ring[reads->count++ % KEPT_READS] =
            (struct read){event, word, !is_static(history, history->tape->events[event].address)};
}

/* The nth latest, or NULL. */
static const struct read *read_before(const struct reads *reads, size_t age)
{
    return age < smaller(reads->count, KEPT_READS)
               ? &reads->ring[(reads->count - 1 - age) % KEPT_READS]
               : NULL;
}

void name_feeders(struct fault *fault, const struct reads *reads)
{
    for (size_t age = 0;
         read_before(reads, age) && read_before(reads, age)->event > fault->step.first_event; age++)
        if (read_before(reads, age)->word.state != WORD_STORED &&
            read_before(reads, age)->is_in_heap)
            fault->junk_reader = read_before(reads, age)->event;
    size_t found = 0;
    for (size_t age = 0; found < FEEDERS && read_before(reads, age); age++) {
        uint32_t writer = read_before(reads, age)->word.writer;
        if (writer != NO_EVENT && (found == 0 || fault->feeders[found - 1] != writer))
            fault->feeders[found++] = writer;
    }
}

/* Whether the address could be that value as a pointer, or a block's start moved by it as a size.
 */
static bool could_give(const struct history *history, const struct event *load, uint64_t address)
{
    uint64_t value = load->value;
    uint64_t offset = address - history->heap.start;
    if (load->size == sizeof(void *) && address - value + NEAR < 2 * NEAR)
        return true;
    if (offset < history->heap_size)
        return value >= NEAR && offset - value + NEAR < 2 * NEAR;
    uint64_t reach = history->heap_size + NEAR;
    const uint64_t sizes[] = {value, (uint32_t)value, (uint64_t)(int64_t)(int32_t)value};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        if (sizes[i] >= NEAR && ((uintptr_t)(offset - sizes[i] + NEAR) < reach + NEAR ||
                                 (uintptr_t)(offset + sizes[i]) < reach))
            return true;
    return false;
}

/* The load that the address most likely came from, or else the last of a word that was not ours. */
static const struct read *find_suspect_read(const struct history *history,
                                            const struct reads *reads, uint64_t address,
                                            bool has_address)
{
    const struct read *junk = NULL;
    for (size_t age = 0; read_before(reads, age); age++) {
        const struct read *read = read_before(reads, age);
        const struct event *load = &history->tape->events[read->event];
        if (read->event < history->step.first_event)
            break;
        if (has_address && could_give(history, load, address))
            return read;
        if (!junk && read->word.state != WORD_STORED && read->is_in_heap)
            junk = read;
    }
    return junk;
}

void name_suspect_read(struct fault *fault, const struct history *history,
                       const struct reads *reads)
{
    const struct read *read =
        find_suspect_read(history, reads, history->tape->events[fault->event].address, true);
    if (read) {
        fault->reader = read->event;
        fault->partner = read->word.writer;
    }
}

uint32_t last_covering(const struct history *history, enum event_kind kind, uint64_t address,
                       uint32_t from)
{
    for (uint32_t i = history->step.end_event; i-- > from;) {
        const struct event *event = &history->tape->events[i];
        uint64_t size = kind == EVENT_STORE ? event->size : event->value;
        if (event->kind == kind && address - event->address < larger(size, 1))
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
    uint32_t bulk = last_of_kind(history, is_calloc ? EVENT_FILL : EVENT_COPY);
    struct fault fault = new_fault(history, FAULT_SHORT_COPY, step->result + failure->byte);
    fault.block = (size_t)(step->result - history->heap.start);
    fault.other = step->old.start;
    fault.detail = is_calloc ? EVENT_FILL : EVENT_COPY;
    fault.wanted = is_calloc ? step->request->size
                             : smaller(step->old.end - step->old.start, step->request->size);
    fault.found = bulk == NO_EVENT ? 0 : events[bulk].value;
    fault.held.writer = bulk;
    if (bulk != NO_EVENT && fault.found <= failure->byte)
        return fault;

    uint32_t store = last_covering(history, EVENT_STORE, fault.word, step->first_event);
    if (store == NO_EVENT || (bulk != NO_EVENT && events[store].site == events[bulk].site))
        store =
            last_covering(history, EVENT_STORE,
                          history->heap.start + step->old.start + failure->byte, step->first_event);
    if (bulk == NO_EVENT && (is_calloc || fault.block != fault.other))
        return fault;
    fault.kind = FAULT_LOST_DATA;
    fault.found = failure->byte;
    fault.detail = store != NO_EVENT ? EVENT_STORE : fault.detail;
    fault.held.writer = store != NO_EVENT ? store : bulk;
    fault.partner = bulk;
    return fault;
}

/* A stored value that was only passed on is followed back to the load that it came from. */
static const struct read *origin_of(const struct history *history, const struct reads *reads,
                                    const struct read *read)
{
    const struct event *events = history->tape->events;
    for (size_t age = 0; read->word.state == WORD_STORED && read_before(reads, age); age++) {
        const struct read *earlier = read_before(reads, age);
        uint64_t value = events[read->event].value;
        if (earlier->event < read->word.writer && events[earlier->event].value == value &&
            value > history->heap_size && value - history->heap.start > history->heap_size)
            read = earlier;
    }
    return read;
}

/* One unwritten word leads to the next, as a junk header does to the links behind it. */
static const struct read *first_of_its_kind(const struct reads *reads, const struct read *read)
{
    enum { REACH = 12 }; /* events */
    for (size_t age = 0; read->word.state == WORD_UNWRITTEN && read_before(reads, age); age++) {
        const struct read *earlier = read_before(reads, age);
        if (earlier->is_in_heap && earlier->word.state == WORD_UNWRITTEN &&
            read->event - earlier->event < REACH)
            read = earlier;
    }
    return read;
}

static struct fault explain_by_reads(const struct history *history, const struct reads *reads,
                                     const struct failure *failure)
{
    const struct step *step = &history->step;
    const struct event *last = &history->tape->events[step->end_event - 1];
    bool has_faulted = failure->kind == FAILURE_CRASH && last->kind != EVENT_BRANCH;
    const struct read *read = find_suspect_read(history, reads, last->address,
                                                has_faulted || (step->returned && step->result));
    if (!read && failure->kind == FAILURE_HANG)
        read = read_before(reads, 0);
    if (!read)
        return new_fault(history, FAULT_BARE, 0);
    read = first_of_its_kind(reads, origin_of(history, reads, read));
    const struct event *load = &history->tape->events[read->event];
    struct fault fault = new_fault(history, FAULT_BAD_READ, load->address);
    fault.held = read->word;
    fault.found = load->value;
    fault.reader = read->event;
    return fault;
}

struct fault explain_failure(const struct history *history, const struct reads *reads,
                             const struct failure *failure)
{
    const struct step *step = &history->step;
    uint32_t from_libc = NO_EVENT;
    if (failure->kind == FAILURE_OUTSIDE_HEAP)
        from_libc = last_covering(history, EVENT_LIBC, step->result, history->run->first_event);

    struct fault fault;
    if (from_libc != NO_EVENT) {
        fault = new_fault(history, FAULT_LIBC_POINTER, 0);
        fault.held.writer = from_libc;
    } else if (failure->kind == FAILURE_CHECKER || failure->in_checker) {
        fault = new_fault(history, FAULT_REJECTED, 0);
    } else if (step->request &&
               (failure->kind == FAILURE_REALLOC_DATA || failure->kind == FAILURE_CALLOC_DIRTY)) {
        fault = explain_lost_data(history, failure);
    } else {
        fault = explain_by_reads(history, reads, failure);
    }
    fault.matters = true;
    name_feeders(&fault, reads);
    return fault;
}
