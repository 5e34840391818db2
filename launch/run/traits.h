/* A plain allocator comes with no rules, so its limits are found by trying it. */
#ifndef LAUNCH_TRAITS_H
#define LAUNCH_TRAITS_H

#include "driver/replay/job.h"
#include "launch/subject/subject.h"

enum plain_verdict { PLAIN_CAN_RUN, PLAIN_WRAPS_LIBC, PLAIN_LACKS_SET_UP };

/* Sets the subject's traits and its alignment. */
enum plain_verdict find_traits(struct subject *subject, size_t heap_limit, bool may_have_limits);

/* For a course whose heap has only so much room: sets the limits that traces are cut down to. */
void fit_small_heap(struct subject *subject, uint64_t heap_limit);

/* Leaves out of the plan's trace what does not fit, and gives its break the room that it needs. */
void tailor_job(struct job *job, struct trace *trace);

#endif
