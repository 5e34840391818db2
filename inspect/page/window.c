#include "window.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/subject/trace_tools.h"
#include "snapshot.h"

enum {
    LISTED_STORES = 1000, /* of one request */
    SHORTEST_LOOP = 5,    /* stores by one line, one after the other in memory, that become one */
    FEWEST_STEPS = 20,
    BLOCK_VISITS = 1500000, /* for the window of a long trace, which walks the heap at each step */
    BYTES_FOR_A_STEP = 150,
    BYTES_FOR_A_STORE = 40,
    SHORT_TRACE_BYTES = 2000000,
};

/* The steps of a window: it holds first to focus, and may go on to last. */
struct extent {
    uint32_t first, focus, last;
};

struct window {
    struct json json; /* for the steps */
    struct page_code *code;
    struct playback playback;
    struct snapshot snapshot;
    struct block_rows before, after;
    uint64_t heap_size; /* before that event */
    uint32_t next_event;
};

/* How many stores, from this one, are turns of one loop. Sets *next to the store after them. */
static uint32_t count_turns(const struct history *history, uint32_t index, uint32_t *next)
{
    const struct event *events = history->tape->events;
    const struct event *first = &events[index];
    uint32_t count = 1;
    uint32_t later = *next = next_store(history, index);
    for (; first->kind == EVENT_STORE && later < history->step.end_event &&
           events[later].site == first->site && events[later].size == first->size &&
           events[later].address == first->address + (uint64_t)count * first->size;
         later = next_store(history, later))
        count++;
    if (count < SHORTEST_LOOP)
        return 1;
    *next = later;
    return count;
}

/* The heap's size at that event, which is not before the last one that was asked about. */
static uint64_t heap_size_at(struct window *window, uint32_t event)
{
    const struct playback *playback = &window->playback;
    for (; window->next_event < event; window->next_event++)
        if (playback->history.tape->events[window->next_event].kind == EVENT_GROW)
            window->heap_size = playback->history.tape->events[window->next_event].value;
    return smaller(window->heap_size, playback->heap_size);
}

/* Of the stores beyond the list, the page learns only how many there are and where they lie. */
static void print_stores(struct window *window)
{
    const struct history *history = &window->playback.history;
    uint32_t count = 0;
    struct span unlisted = {SIZE_MAX, 0};
    json_open(&window->json, "stores", '[');
    for (uint32_t i = next_store(history, history->step.first_event), next = 0;
         i < history->step.end_event; i = next) {
        const struct event *event = &history->tape->events[i];
        uint32_t turns = count_turns(history, i, &next);
        uint64_t start = event->address - history->heap.start;
        uint64_t end = smaller(start + turns * bytes_written(event), history->heap.size);
        bool is_listed = count++ < LISTED_STORES;
        if (is_listed)
            print_store_row(&window->json, &window->playback, window->code, i, turns,
                            heap_size_at(window, i));
        if (is_static(history, event->address))
            continue;
        if (is_listed) {
            snapshot_visit(&window->snapshot, start);
            snapshot_visit(&window->snapshot, end);
        } else {
            unlisted = (struct span){(size_t)smaller(unlisted.start, start),
                                     (size_t)larger(unlisted.end, end)};
        }
    }
    json_close(&window->json, ']');
    if (count > LISTED_STORES) {
        json_open(&window->json, "unlisted", '[');
        json_value(&window->json, NULL, "%" PRIu32, count - LISTED_STORES);
        json_value(&window->json, NULL, "%" PRIu64, smaller(unlisted.start, unlisted.end));
        json_value(&window->json, NULL, "%zu", unlisted.end);
        json_close(&window->json, ']');
    }
    print_root_rows(&window->json, &window->playback, window->code, history->step.first_event);
}

/* The rows of one moment that the other lacks: whole if they are new, or else only their start. */
static void print_difference(struct window *window, bool are_new)
{
    const struct block_rows *own = are_new ? &window->after : &window->before;
    const struct block_rows *others = are_new ? &window->before : &window->after;
    size_t place = 0;
    json_open(&window->json, are_new ? "blocks" : "gone", '[');
    for (const struct block_row *row = own->rows; row < own->rows + own->count; row++) {
        while (place < others->count && others->rows[place].start < row->start)
            place++;
        if (place < others->count && others->rows[place].start == row->start &&
            (!are_new || memcmp(row, &others->rows[place], sizeof *row) == 0)) {
            place++;
            continue;
        }
        if (are_new)
            print_block_row(&window->json, row, window->playback.recording->trace);
        else
            json_value(&window->json, NULL, "%" PRId64, row->start);
        snapshot_visit(&window->snapshot, (uint64_t)row->start);
    }
    json_close(&window->json, ']');
}

static void print_step(struct window *window, uint32_t number)
{
    struct json *json = &window->json;
    struct playback *playback = &window->playback;
    const struct history *history = &playback->history;
    const struct step *step = &history->step;
    const struct trace *trace = playback->recording->trace;
    window->heap_size = history->heap_size;
    playback_seek(playback, number);
    window->next_event = step->first_event;
    struct block_rows spare = window->before;
    window->before = window->after;
    window->after = spare;
    fill_block_rows(&window->after, playback_walk(playback));

    json_open(json, NULL, '{');
    json_value(json, "live", "%" PRIu64, playback->live);
    json_value(json, "heap", "%zu", playback->heap_size);
    if (step->request) {
        struct transcript request;
        trace_print_request(transcript_open(&request), trace, number - 1);
        transcript_to_json(&request, json, "request");
        json_value(json, "line", "%" PRIu32, trace->lines[number - 1]);
        struct span payload = history->payloads[step->request->block];
        if (allocates(step->request) && payload.end > payload.start)
            print_pair(json, "payload", payload.start, payload.end);
        if (step->old.end > 0 && step->request->kind != REQUEST_TOUCH)
            print_pair(json, "old", step->old.start, step->old.end);
    }
    if (!step->returned)
        json_flag(json, "neverReturns", true);
    if (playback->is_watched)
        print_stores(window);
    print_difference(window, false);
    print_difference(window, true);
    json_close(json, '}');
}

/* The earliest step from which the focus is within so many steps, and about so many bytes. */
static uint32_t find_start(const struct recording *recording, uint32_t focus, uint32_t steps,
                           size_t bytes)
{
    uint32_t start = focus - (uint32_t)smaller(focus, smaller(steps, bytes / BYTES_FOR_A_STEP));
    if (!recording->run)
        return start;
    const struct event *events = recording->study->session.tape->events;
    uint64_t spent = 0;
    uint32_t stores = 0;
    for (uint32_t i = recording->run->end_event; i-- > recording->run->first_event;) {
        stores += bytes_written(&events[i]) > 0;
        if (events[i].kind != EVENT_BEGIN)
            continue;
        uint32_t step = (uint32_t)events[i].value;
        if (step <= focus)
            spent += BYTES_FOR_A_STEP + BYTES_FOR_A_STORE * smaller(stores, LISTED_STORES);
        if (step <= start || spent > bytes)
            return (uint32_t)smaller(step, focus);
        stores = 0;
    }
    return start;
}

static uint32_t live_blocks_after(const struct trace *trace, uint32_t steps)
{
    bool *is_live = new_array(trace->block_count, sizeof *is_live);
    uint32_t live = 0;
    for (const struct request *it = trace->requests; it < trace->requests + steps; it++) {
        if (it->kind == REQUEST_TOUCH)
            continue;
        live -= is_live[it->block];
        is_live[it->block] = it->size > 0;
        live += is_live[it->block];
    }
    free(is_live);
    return live;
}

/*
 * For the caller to free. The steps reach the focus in any case. They may take a third of the
 * budget, and all that the snapshot leaves of the rest.
 */
static char *make_window(const struct recording *recording, struct page_code *code,
                         struct extent extent, size_t budget)
{
    struct transcript whole;
    struct transcript steps;
    struct json *json = &(struct json){transcript_open(&whole), .is_compact = true};
    struct window window = {{transcript_open(&steps), .is_compact = true}, code, .before = {0}};
    playback_open(&window.playback, recording, recording->run != NULL);
    if (extent.first > 0)
        playback_seek(&window.playback, extent.first - 1);
    fill_block_rows(&window.after, playback_walk(&window.playback));
    size_t snapshot_size = snapshot_take(&window.snapshot, &window.playback, &window.after, code);
    size_t allowance = budget - (size_t)smaller(snapshot_size, budget - budget / 3);
    json_open(json, NULL, '{');
    json_value(json, "first", "%" PRIu32, extent.first);
    json_value(json, "heap", "%zu", window.playback.heap_size);
    json_value(json, "live", "%" PRIu64, window.playback.live);
    print_root_rows(json, &window.playback, code, 0);

    for (uint32_t step = extent.first;
         step <= extent.last && (step <= extent.focus || (size_t)ftell(steps.stream) < allowance);
         step++)
        print_step(&window, step);
    char *listed = transcript_close(&steps);
    json_value(json, "steps", "[%s]", listed);
    snapshot_print(json, &window.snapshot,
                   budget - (size_t)smaller((size_t)ftell(whole.stream), budget));
    json_close(json, '}');
    free(listed);
    free(window.before.rows);
    free(window.after.rows);
    playback_close(&window.playback);
    return transcript_close(&whole);
}

void print_window(struct json *json, const struct recording *recording, struct page_code *code,
                  size_t budget)
{
    uint32_t reach = recording->run ? recording->watched : recording->placed;
    uint32_t focus = (uint32_t)smaller(recording->focus.step, reach);
    uint32_t most = BLOCK_VISITS / (live_blocks_after(recording->trace, focus) + 1) + FEWEST_STEPS;
    uint32_t most_before = most - (uint32_t)smaller(reach - focus, most / 2);
    size_t bytes_before = budget / 6;
    if (recording->last <= MOST_STEPS)
        bytes_before = budget = SHORT_TRACE_BYTES;

    /* Where the trace ends soon after the focus, a second try spends the rest before it. */
    char *text = NULL;
    struct extent extent = {UINT32_MAX, focus, reach};
    for (int attempt = 0; attempt < 2; attempt++) {
        uint32_t first = find_start(recording, focus, most_before, bytes_before);
        if (first >= extent.first)
            break;
        extent = (struct extent){first, focus, (uint32_t)smaller(reach, (uint64_t)first + most)};
        free(text);
        text = make_window(recording, code, extent, budget);
        if (strlen(text) > budget - budget / 20)
            break;
        bytes_before += budget - strlen(text);
    }
    json_value(json, "window", "%s", text);
    free(text);
}
