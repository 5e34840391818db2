/* A plain allocator comes with no rules, so its limits are found by trying it. */
#ifndef LAUNCH_TRAITS_H
#define LAUNCH_TRAITS_H

#include "driver/replay/job.h"
#include "launch/subject/subject.h"

/*
 * Sets where its memory is and, if it may have limits, those and its alignment. False if it takes
 * each block from libc, so that there is nothing of its own to measure.
 */
bool find_traits(struct subject *subject, size_t heap_limit, bool may_have_limits);

/* Leaves out of the plan's trace what does not fit, and gives its break the room that it needs. */
void tailor_job(struct job *job, struct trace *trace);

#endif
