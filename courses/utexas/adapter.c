/*
 * csbrk, in a process that takes a page for itself now and then, as the course's runner does.
 * That runner is a new process for each trace, so here too the file's statics start afresh.
 */
#include <stdio.h>

#include "include/csbrk.h"
#include "launch/heap/regions.h"
#include "launch/subject/statics.h"
#include "launch/subject/subject.h"

enum { LARGEST_STEP = 16 * PAGESIZE, REQUESTS_BETWEEN_GAPS = 5 };

static struct {
    struct subject file;
    unsigned requests; /* since the last gap was due */
    bool gap_is_due;
} state;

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

static bool mdriver_init_afresh(void)
{
    statics_restore();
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
    statics_save();
    subject->init = mdriver_init_afresh;
    subject->malloc = mdriver_malloc_counted;
    subject->free = mdriver_free_counted;
}
