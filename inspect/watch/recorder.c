#include "recorder.h"

#include <signal.h>
#include <unistd.h>

#include "driver/heap/memlib_control.h"
#include "driver/replay/job.h"
#include "driver/support/support.h"
#include "memlib.h"

enum {
    ARGUMENT_ROOM = 512, /* on the stack, above the frame that begins a step */
    NEAR_FOCUS = 8,      /* steps */
    SMALL_COPY = 64,     /* bytes; up to this, the values are recorded too */
    LARGEST_STRUCT = 4096,
    LARGEST_TRY = 1 << 16, /* that is given time to succeed */
    /* A step that takes more branches than this hangs. A search may visit every block many times.
     */
    PATIENCE = 20000,
    PATIENCE_FOR_EACH_REQUEST = 200,
    PATIENCE_FOR_EACH_BYTE = 3, /* for a loop that copies or clears */
};

static struct {
    struct tape *tape;
    struct tape_run *run;
    bool is_on, keeps_all, keeps_stores;
    uint32_t site;
    uint32_t unsettled; /* the first store whose value has not been read yet, or end_event */
    size_t heap_size;
    uintptr_t lowest_payload, stack_top;
    struct moment now;
    uint64_t patience, visits;
    const void *calls[DEEPEST_CALL]; /* that are open, when it skims */
} recorder;

bool recorder_skims;

static bool is_in_heap(uint64_t address, size_t size)
{
    uint64_t offset = address - recorder.run->heap_start;
    return offset < mem_accessible() && size <= mem_accessible() - offset;
}

static bool is_readable(uint64_t address, size_t size)
{
    uint64_t offset = address - recorder.run->image_start;
    return is_in_heap(address, size) ||
           (offset < recorder.run->image_size && size <= recorder.run->image_size - offset);
}

static bool is_local(uintptr_t address)
{
    return address >= (uintptr_t)__builtin_frame_address(0) && address < recorder.stack_top;
}

static uint64_t stored_value(uint64_t address, size_t size)
{
    uint64_t value = 0;
    if (is_readable(address, size))
        memcpy(&value, (const void *)(uintptr_t)address, size);
    return value;
}

/* A hook runs before its store, and for a struct even before the loads that it is made from. */
static void settle_stores(void)
{
    struct event *events = recorder.tape->events;
    for (; recorder.unsettled < recorder.run->end_event; recorder.unsettled++) {
        struct event *event = &events[recorder.unsettled];
        if (event->kind == EVENT_STORE)
            event->value = stored_value(event->address, event->size);
    }
}

static _Noreturn void cut_short(void)
{
    recorder.run->was_cut_short = true;
    _exit(STATUS_VALID);
}

static struct event *append(struct event event)
{
    struct tape_run *run = recorder.run;
    if (run->end_event - run->first_event == run->event_budget)
        cut_short();
    recorder.tape->events[run->end_event] = event;
    return &recorder.tape->events[run->end_event++];
}

static uint32_t site_of(const void *code)
{
    struct tape *tape = recorder.tape;
    uint32_t offset = (uint32_t)((uintptr_t)code - 1 - recorder.run->image_start);
    uint32_t slot = (offset * 0x9E3779B1U + recorder.site * 0x85EBCA6BU) >> 16;
    for (;; slot = (slot + 1) % (2 * MAX_SITES)) {
        uint32_t site = tape->site_index[slot];
        if (site == NO_SITE)
            break;
        if (tape->sites[site].code == offset && tape->sites[site].caller == recorder.site)
            return site;
    }
    if (tape->site_count == MAX_SITES)
        return recorder.site;
    tape->sites[tape->site_count] = (struct site){.code = offset, .caller = recorder.site};
    return tape->site_index[slot] = tape->site_count++;
}

static uint32_t site_of_access(const void *code)
{
    if (recorder_skims) {
        recorder.site = NO_SITE;
        for (uint32_t depth = 1; depth < recorder.run->depth && depth < DEEPEST_CALL; depth++)
            recorder.site = site_of(recorder.calls[depth]);
    }
    return site_of(code);
}

/* How often this step has come to the site, this time included. */
static uint32_t count_repeat(uint32_t index)
{
    struct site *site = &recorder.tape->sites[index];
    site->repeats = site->stamp == recorder.tape->stamp ? site->repeats + 1 : 1;
    site->stamp = recorder.tape->stamp;
    return site->repeats;
}

/* Every event but a load comes through here. */
static void note(struct event event, bool is_kept)
{
    settle_stores();
    if (mem_heapsize() != recorder.heap_size && recorder.keeps_stores) {
        recorder.heap_size = mem_heapsize();
        append((struct event){0, recorder.heap_size, event.site, EVENT_GROW, 0});
    }
    if (is_kept)
        append(event);
}

static void record_arrival(enum event_kind kind, const void *code)
{
    if (recorder.tape->branches_left == 0)
        cut_short();
    recorder.tape->branches_left--;
    if (recorder.run->detail != DETAIL_STORES && recorder.patience-- == 0)
        raise(SIGNAL_STUCK);
    note(
        (struct event){.site = recorder.keeps_all ? site_of(code) : NO_SITE, .kind = (uint8_t)kind},
        recorder.keeps_all);
}

/* Between steps, only the heap checker runs. */
static void follow_checker(const void *code)
{
    struct checker_trail *trail = &recorder.run->trail;
    trail->last_site = site_of(code);
    if (count_repeat(trail->last_site) == 1 &&
        !recorder.tape->sites[trail->last_site].has_accepted && trail->count < MAX_TRAIL)
        trail->new_sites[trail->count++] = trail->last_site;
}

static void accept_trail(struct checker_trail *trail)
{
    while (trail->count > 0)
        recorder.tape->sites[trail->new_sites[--trail->count]].has_accepted = true;
}

void record_branch(const void *code)
{
    if (recorder.is_on)
        record_arrival(EVENT_BRANCH, code);
    else if (recorder.run)
        follow_checker(code);
}

void record_entry(const void *call, const void *code)
{
    if (!recorder.is_on)
        return;
    if (++recorder.run->depth > 1 && recorder.run->depth <= DEEPEST_CALL)
        recorder.site = site_of(call);
    record_arrival(EVENT_ENTER, code);
}

uint32_t mdriver_edit_at(uint32_t statement)
{
    recorder.tape->marks[statement % MAX_MARKS] |= recorder.run->mark;
    return recorder.run->edit;
}

void record_exit(void)
{
    if (!recorder.is_on)
        return;
    settle_stores();
    if (recorder.run->depth > 1 && recorder.run->depth <= DEEPEST_CALL)
        recorder.site = recorder.tape->sites[recorder.site].caller;
    recorder.run->depth--;
}

void record_skimmed_entry(const void *call)
{
    if (recorder.is_on && recorder.run->depth++ < DEEPEST_CALL)
        recorder.calls[recorder.run->depth - 1] = call;
}

void record_skimmed_exit(void)
{
    if (recorder.is_on)
        recorder.run->depth--;
}

static void append_pieces(enum event_kind kind, uint64_t address, size_t size, uint32_t site)
{
    for (size_t done = 0; done < size && done < LARGEST_STRUCT; done += sizeof(uint64_t)) {
        uint8_t piece = (uint8_t)smaller(size - done, sizeof(uint64_t));
        struct event *event = append((struct event){address + done, 0, site, (uint8_t)kind, piece});
        if (kind == EVENT_LOAD)
            event->value = stored_value(event->address, piece);
    }
}

void record_access(enum event_kind kind, const void *address, size_t size, const void *code)
{
    if (!recorder.is_on && recorder.run) /* the checker may crash on it */
        recorder.run->trail.last_site = site_of(code);
    if (!recorder.is_on || is_local((uintptr_t)address))
        return;
    uint32_t site = site_of_access(code);
    if (is_in_heap((uintptr_t)address, size)) {
        recorder.tape->sites[site].accesses++;
        /* What lies before the first block is the allocator's tables. */
        if (kind == EVENT_LOAD && (uintptr_t)address + SMALL_COPY >= recorder.lowest_payload)
            recorder.visits = larger(recorder.visits, count_repeat(site));
    }
    if (kind == EVENT_STORE)
        note((struct event){.site = site}, false);
    if (kind == EVENT_STORE ? recorder.keeps_stores : recorder.keeps_all)
        append_pieces(kind, (uintptr_t)address, size, site);
    /* The tape is large enough for a wild pointer to hit, and no other build has memory there. */
    if ((uintptr_t)address - (uintptr_t)recorder.tape < sizeof *recorder.tape)
        raise(SIGSEGV);
}

void record_copy(const void *to, const void *from, size_t size, const void *code)
{
    if (!recorder.is_on)
        return;
    uint32_t site = site_of_access(code);
    /* A copy to or from a local is only a way to load or store. */
    if (size <= SMALL_COPY &&
        !(is_in_heap((uintptr_t)to, size) && is_in_heap((uintptr_t)from, size))) {
        record_access(EVENT_LOAD, from, size, code);
        record_access(EVENT_STORE, to, size, code);
        return;
    }
    note((struct event){(uintptr_t)to, size, site, EVENT_COPY, 0}, recorder.keeps_stores);
    note((struct event){(uintptr_t)from, size, site, EVENT_SOURCE, 0}, recorder.keeps_stores);
    if (size <= SMALL_COPY && recorder.keeps_stores)
        append_pieces(EVENT_STORE, (uintptr_t)to, size, site);
}

void record_fill(const void *to, int byte, size_t size, const void *code)
{
    if (!recorder.is_on)
        return;
    note((struct event){(uintptr_t)to, size, site_of_access(code), EVENT_FILL, (uint8_t)byte},
         recorder.keeps_stores);
}

void record_libc(void *block, size_t size, const void *code)
{
    if (recorder.is_on)
        note((struct event){(uintptr_t)block, size, site_of_access(code), EVENT_LIBC, 0},
             recorder.keeps_stores);
}

static void record_step_start(struct moment now, const struct request *request)
{
    struct tape_run *run = recorder.run;
    bool is_near = now.pass == run->focus.pass &&
                   (now.step < NEAR_FOCUS || now.step + NEAR_FOCUS >= run->focus.step);
    bool has_room = run->end_event - run->first_event < run->event_budget / 2;
    recorder.keeps_all = run->detail == DETAIL_ALL && (has_room || is_near);
    recorder.keeps_stores = run->detail == DETAIL_ALL || recorder_skims ||
                            (run->detail == DETAIL_STORES && now.step <= run->focus.step);
    run->has_gaps |= !recorder.keeps_all;
    recorder.patience =
        PATIENCE + (uint64_t)PATIENCE_FOR_EACH_REQUEST * now.step +
        (request ? PATIENCE_FOR_EACH_BYTE *
                       smaller(request->size, belongs_to_try(request) ? LARGEST_TRY : UINT32_MAX)
                 : 0);
    if (now.step == 0) {
        run->heap_start = (uintptr_t)mem_heap_lo();
        recorder.heap_size = 0;
        recorder.lowest_payload = UINTPTR_MAX;
    }
    accept_trail(&run->trail);
    recorder.now = now;
    recorder.stack_top = (uintptr_t)__builtin_frame_address(0) + ARGUMENT_ROOM;
    recorder.site = recorder.run->depth = 0;
    recorder.visits = 0;
    recorder.tape->stamp++;
    recorder.is_on = true;
    note((struct event){0, now.step, NO_SITE, EVENT_BEGIN, (uint8_t)now.pass},
         recorder.keeps_stores);
}

static void count_search(struct search_effort *work)
{
    work->searches++;
    work->visits += recorder.visits;
    if (recorder.visits > work->most_visits) {
        work->most_visits = recorder.visits;
        work->longest_search = recorder.now.step;
    }
}

static void record_step_end(const struct request *request, const void *result)
{
    note((struct event){.address = (uintptr_t)result, .kind = EVENT_END}, recorder.keeps_stores);
    recorder.is_on = false;
    if (result)
        recorder.lowest_payload = (uintptr_t)smaller(recorder.lowest_payload, (uintptr_t)result);
    if (request && request->kind == REQUEST_MALLOC)
        count_search(&recorder.run->work);
}

struct step_observer record_onto(struct tape *tape, struct tape_run *run)
{
    recorder.tape = tape;
    recorder.run = run;
    recorder_skims = run->detail == DETAIL_SKIM;
    recorder.unsettled = run->first_event;
    return (struct step_observer){.begin = record_step_start, .end = record_step_end};
}
