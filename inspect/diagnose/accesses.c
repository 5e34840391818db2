#include "accesses.h"

#include "driver/support/support.h"

static struct fault fault_at(const struct history *history, enum fault_kind kind, uint32_t index)
{
    const struct event *event = &history->tape->events[index];
    struct fault fault = new_fault(history, kind, event->address);
    fault.event = index;
    fault.access = *event;
    if (event->kind == EVENT_LOAD)
        fault.reader = index;
    else
        fault.held.writer = index;
    return fault;
}

/* The lowest live payload that the bytes touch. It starts at 0 if there is none. */
static struct block_view payload_hit(const struct history *history, uint64_t offset, uint64_t size)
{
    bool is_near = false;
    for (uint64_t at = 0; at < size && !is_near; at += WORD_SIZE)
        is_near = heap_word(history, offset + at).state == WORD_LIVE;
    struct block_view hit = {0};
    for (uint32_t block = 0; is_near && block < history->run->block_count; block++) {
        struct span payload = history->payloads[block];
        if (payload.start < offset + size && offset < payload.end &&
            (!hit.owner || payload.start < hit.start))
            hit = (struct block_view){payload.start, block, .request = payload.end - payload.start};
    }
    return hit;
}

/* The store that wrote all of a word, if one did and it is that wide; or NULL. */
static const struct event *store_of(const struct history *history, uint64_t address, size_t width)
{
    struct word word = word_at(history, address);
    const struct event *store =
        word.state == WORD_STORED ? &history->tape->events[word.writer] : NULL;
    return store && store->kind == EVENT_STORE && store->size == width ? store : NULL;
}

static struct fault check_write(const struct history *history, uint32_t index)
{
    const struct event *event = &history->tape->events[index];
    uint64_t offset = event->address - history->heap.start;
    uint64_t size = bytes_written(event);
    struct fault fault = fault_at(history, FAULT_NONE, index);
    fault.block = payload_hit(history, offset, smaller(size, history->heap.size - offset));
    fault.matters = true;
    if (fault.block.owner) {
        fault.kind = FAULT_WROTE_PAYLOAD;
    } else if (offset > history->heap_size || size > history->heap_size - offset) {
        fault.kind = FAULT_WROTE_OUTSIDE;
        fault.matters = !history->tape->conditions.is_lenient;
    }
    for (uint64_t half = 0; !fault.kind && size == 2 * WORD_SIZE && half < size;
         half += WORD_SIZE) {
        const struct event *other = store_of(history, event->address + half, (size_t)size);
        if (!other || other->address == event->address ||
            other < history->tape->events + history->step.first_event)
            continue;
        fault.kind = FAULT_STORES_OVERLAP;
        fault.matters = false;
        fault.word = other->address;
        fault.partner = (uint32_t)(other - history->tape->events);
    }
    return fault;
}

static struct fault check_read(const struct history *history, enum memory_model memory,
                               uint32_t index)
{
    const struct event *event = &history->tape->events[index];
    uint64_t offset = event->address - history->heap.start;
    struct fault fault = fault_at(history, FAULT_NONE, index);
    struct span old = history->step.old;
    /*
     * Some courses promise zeros, and a realloc may copy its block word by word. Where all memory
     * comes zeroed, any other value is from a store that was not seen, as of a returned struct.
     */
    bool is_junk =
        fault.held.state == WORD_UNWRITTEN
            ? event->value != 0 && memory == MEMORY_BREAK
            : fault.held.state != WORD_STORED && offset - old.start >= old.end - old.start;
    fault.kind = is_junk ? FAULT_JUNK_READ : FAULT_NONE;
    return fault;
}

struct fault check_access(const struct history *history, enum memory_model memory, uint32_t index)
{
    const struct event *event = &history->tape->events[index];
    bool is_load = event->kind == EVENT_LOAD;
    /* Zeros may be left over on purpose, but an address in the old heap cannot be right. */
    if (is_load && is_static(history, event->address) && event->value != 0 &&
        word_at(history, event->address).writer < history->pass_start)
        return fault_at(history, FAULT_STALE_STATIC, index);
    if (event->address - history->heap.start >= history->heap.size ||
        (!is_load && bytes_written(event) == 0))
        return (struct fault){.kind = FAULT_NONE};
    struct fault fault = is_load ? check_read(history, memory, index) : check_write(history, index);
    bool is_odd = (is_load || event->kind == EVENT_STORE) && event->size >= WORD_SIZE &&
                  event->address % WORD_SIZE != 0;
    return is_odd && fault.kind != FAULT_WROTE_PAYLOAD && fault.kind != FAULT_WROTE_OUTSIDE
               ? fault_at(history, FAULT_ODD_ADDRESS, index)
               : fault;
}

bool copies_beyond(const struct history *history, uint32_t index)
{
    const struct event *source = &history->tape->events[index];
    uint64_t offset = source->address - history->heap.start;
    bool is_beyond = source->address == source[-1].address;
    for (uint32_t block = 0; block < history->run->block_count; block++)
        is_beyond |= history->payloads[block].start > offset &&
                     history->payloads[block].start - offset < source->value;
    return is_beyond;
}
