#include "history.h"

#include <stdlib.h>
#include <wchar.h>

#include "driver/support/support.h"

enum { BEYOND_BREAK = 1 << 17, LARGEST_FILL = 1 << 24, MAX_STATIC_WORDS = 4096 };

static size_t padded_size(const struct area *area)
{
    return (size_t)align_up(area->size, 64);
}

/* One mapping holds the three arrays, and costs only what is touched. */
static size_t mapping_size(const struct area *area)
{
    return 2 * padded_size(area) + padded_size(area) / WORD_SIZE;
}

static void open_area(struct area *area, uint64_t start, uint64_t size)
{
    *area = (struct area){.start = start, .size = smaller(size, SIZE_MAX / 16)};
    area->bytes = map_pages(mapping_size(area), PAGES_PRIVATE);
    area->writers = (uint32_t *)(area->bytes + padded_size(area));
    area->states = area->bytes + 2 * padded_size(area);
}

static void close_area(struct area *area)
{
    unmap_pages(area->bytes, mapping_size(area));
}

static uint64_t largest_heap(const struct tape *tape, const struct tape_run *run)
{
    uint64_t largest = 0;
    for (uint32_t i = run->first_event; i < run->end_event; i++)
        if (tape->events[i].kind == EVENT_GROW)
            largest = larger(largest, tape->events[i].value);
    return smaller(largest, tape->conditions.heap_limit);
}

void history_open(struct history *history, const struct tape *tape, const struct tape_run *run)
{
    *history = (struct history){tape, run, .last_growth = NO_EVENT};
    history->step.end_event = history->pass_start = run->first_event;
    /* What follows an array is other statics. */
    open_area(
        &history->heap, run->heap_start,
        larger(largest_heap(tape, run) + (*tape->conditions.traits.array ? 0 : BEYOND_BREAK), 1));
    open_area(&history->image, run->image_start, run->image_size + 1);
    history->payloads = new_array(run->block_count, sizeof *history->payloads);
    history->statics = new_array(MAX_STATIC_WORDS, sizeof *history->statics);
}

void history_close(struct history *history)
{
    close_area(&history->heap);
    close_area(&history->image);
    free(history->payloads);
    free(history->statics);
}

static const struct area *area_of(const struct history *history, uint64_t address)
{
    if (address - history->heap.start < history->heap.size)
        return &history->heap;
    return is_static(history, address) ? &history->image : NULL;
}

struct word word_at(const struct history *history, uint64_t address)
{
    const struct area *area = area_of(history, address);
    if (!area)
        return (struct word){WORD_OUTSIDE, 0, NO_EVENT, false};
    size_t index = (size_t)((address - area->start) / WORD_SIZE);
    struct word word = {area->states[index], 0, area->writers[index] - 1, false};
    memcpy(&word.value, area->bytes + index * WORD_SIZE, WORD_SIZE);
    const struct event *store =
        word.state == WORD_STORED ? &history->tape->events[word.writer] : NULL;
    /* An emulator may put the statics so low that their addresses look like sizes. */
    word.is_pointer = store && store->kind == EVENT_STORE && store->size == sizeof(void *) &&
                      store->value > history->heap.size && area_of(history, store->value);
    return word;
}

size_t end_of_alike_words(const struct history *history, size_t offset, size_t limit)
{
    const struct area *heap = &history->heap;
    size_t first = offset / WORD_SIZE;
    size_t word = first + 1;
    while (word * WORD_SIZE < limit && heap->states[word] == heap->states[first] &&
           (heap->states[first] != WORD_STORED || heap->writers[word] == heap->writers[first]))
        word++;
    return word * WORD_SIZE;
}

static void apply_write(struct history *history, uint32_t index)
{
    const struct event *event = &history->tape->events[index];
    const struct area *area = area_of(history, event->address);
    if (!area || bytes_written(event) == 0)
        return;
    size_t start = (size_t)(event->address - area->start);
    size_t size = (size_t)smaller(smaller(bytes_written(event), LARGEST_FILL), area->size - start);
    if (event->kind == EVENT_STORE)
        memcpy(area->bytes + start, &event->value, (size_t)smaller(size, sizeof event->value));
    else if (event->kind == EVENT_FILL)
        memset(area->bytes + start, event->size, size);
    size_t first = start / WORD_SIZE;
    size_t end = (start + size + WORD_SIZE - 1) / WORD_SIZE;
    for (size_t word = first; area == &history->image && word < end; word++)
        if (!area->writers[word] && history->static_count < MAX_STATIC_WORDS)
            history->statics[history->static_count++] = area->start + word * WORD_SIZE;
    /* A trace of reallocs can copy gigabytes, which is slow in a plain loop. */
    _Static_assert(sizeof(wchar_t) == sizeof *area->writers, "wmemset fills the writers");
    wmemset((wchar_t *)area->writers + first, (wchar_t)(index + 1), end - first);
    memset(area->states + first, event->kind == EVENT_COPY ? WORD_LEFT : WORD_STORED, end - first);
}

static void mark_payload(struct history *history, struct span payload, enum word_state state)
{
    size_t first = payload.start / WORD_SIZE;
    memset(history->heap.states + first, (int)state,
           (payload.end + WORD_SIZE - 1) / WORD_SIZE - first);
}

/* Memory that is left as it was keeps its values, but nobody in this pass has written them. */
static void start_pass(struct history *history, uint32_t event)
{
    history->pass_start = event;
    if (event == history->run->first_event)
        return;
    close_area(&history->heap);
    open_area(&history->heap, history->heap.start, history->heap.size);
    memset(history->payloads, 0, history->run->block_count * sizeof *history->payloads);
    history->heap_size = 0;
    if (!history->tape->conditions.starts_afresh)
        return;
    close_area(&history->image);
    open_area(&history->image, history->image.start, history->image.size);
    history->static_count = 0;
}

static void begin_step(struct history *history, uint32_t index)
{
    const struct event *event = &history->tape->events[index];
    struct step *step = &history->step;
    *step = (struct step){{(enum pass)event->size, (uint32_t)event->value}, .first_event = index};
    if (step->at.step == 0) {
        start_pass(history, index);
        return;
    }
    step->request = &history->tape->requests[history->run->first_request + step->at.step - 1];
    step->old = history->payloads[step->request->block];
    mark_payload(history, step->old, WORD_LEFT);
    history->payloads[step->request->block] = (struct span){0, 0};
}

static void end_step(struct history *history, uint64_t result)
{
    struct step *step = &history->step;
    step->returned = true;
    step->result = result;
    if (!step->request || step->request->block == NULL_BLOCK)
        return;
    bool is_try = step->request->kind == REQUEST_TRY;
    uint64_t offset = is_try && !result ? step->old.start : result - history->heap.start;
    uint64_t size = is_try ? step->old.end - step->old.start : step->request->size;
    if ((!result && !is_try) || offset >= history->heap.size || size > history->heap.size - offset)
        return;
    struct span payload = {(size_t)offset, (size_t)(offset + size)};
    history->payloads[step->request->block] = payload;
    mark_payload(history, payload, WORD_LIVE);
}

bool history_advance(struct history *history, event_visitor *visit, void *context)
{
    const struct event *events = history->tape->events;
    uint32_t index = history->step.end_event;
    while (index < history->run->end_event && events[index].kind != EVENT_BEGIN)
        index++;
    if (index == history->run->end_event)
        return false;
    begin_step(history, index);
    for (index++; index < history->run->end_event && !history->step.returned; index++) {
        if (visit)
            visit(context, history, index);
        apply_write(history, index);
        if (events[index].kind == EVENT_END)
            end_step(history, events[index].address);
        if (events[index].kind == EVENT_GROW) {
            history->heap_size = (size_t)smaller(events[index].value, history->heap.size);
            history->last_growth = index;
        }
    }
    history->step.end_event = index;
    return true;
}

bool history_seek(struct history *history, struct moment at)
{
    while (history_advance(history, NULL, NULL))
        if (same_moment(history->step.at, at))
            return true;
    return false;
}
