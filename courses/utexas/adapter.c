/*
 * csbrk, in a process that takes a page for itself now and then, as the course's runner does.
 * That runner is a new process for each trace, so here too the file's statics start afresh.
 */
#include <stdio.h>

#include "driver/heap/regions.h"
#include "driver/subject/subject.h"
#include "driver/support/support.h"
#include "include/csbrk.h"

enum { LARGEST_STEP = 16 * PAGESIZE, REQUESTS_BETWEEN_GAPS = 5 };

struct snapshot {
    volatile char *place;
    size_t size;
    char *bytes;
};

/* The link puts the file's statics between these two and the marks in facts.h. */
static char bss_start;
static struct {
    char data_start;
    struct subject file;
    struct snapshot statics[2];
    unsigned requests; /* since the last gap was due */
    bool gap_is_due;
} state = {.data_start = 1};

void *csbrk(intptr_t step)
{
    if (step > LARGEST_STEP) {
        fprintf(stderr, "csbrk(%jd): the most that it gives is %d\n", (intmax_t)step, LARGEST_STEP);
        return NULL;
    }
    if (state.gap_is_due)
        regions_skip(PAGESIZE, GAP_CLOSED);
    state.gap_is_due = false;
    void *start = step < 0 ? NULL : regions_append((size_t)step);
    return start ? start : (void *)-1;
}

/* Unchecked, since a sanitizer objects to crossing from one variable into the next. */
__attribute__((no_sanitize_address)) static void copy(volatile char *to, const volatile char *from,
                                                      size_t size)
{
    for (size_t i = 0; i < size; i++)
        to[i] = from[i];
}

static struct snapshot take_snapshot(uintptr_t start, uintptr_t end)
{
    struct snapshot snapshot = {(char *)start, end > start ? end - start : 0, NULL};
    snapshot.bytes = new_array(snapshot.size, 1);
    copy(snapshot.bytes, snapshot.place, snapshot.size);
    return snapshot;
}

static bool mdriver_init_afresh(void)
{
    for (const struct snapshot *part = state.statics; part < state.statics + 2; part++)
        copy(part->place, part->bytes, part->size);
    state.requests = 0;
    state.gap_is_due = false;
    return state.file.init();
}

static void count_request(void)
{
    state.gap_is_due |= state.requests++ % REQUESTS_BETWEEN_GAPS == 0;
}

static void *mdriver_malloc_counted(size_t size)
{
    count_request();
    return state.file.malloc(size);
}

static void mdriver_free_counted(void *payload)
{
    count_request();
    state.file.free(payload);
}

void course_adapt(struct subject *subject)
{
    state.file = *subject;
    state.statics[0] = take_snapshot((uintptr_t)(&state + 1), (uintptr_t)&mdriver_data_end);
    state.statics[1] = take_snapshot((uintptr_t)(&bss_start + 1), (uintptr_t)&mdriver_bss_end);
    subject->init = mdriver_init_afresh;
    subject->malloc = mdriver_malloc_counted;
    subject->free = mdriver_free_counted;
}
