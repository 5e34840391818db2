/* What another build of the allocator must know to run it as this one does. It holds no pointers.
 */
#ifndef LAUNCH_CONDITIONS_H
#define LAUNCH_CONDITIONS_H

#include "subject.h"

struct conditions {
    char course[32]; /* whose rules were chosen, or "" */
    uint64_t heap_limit, break_room;
    struct traits traits;
    unsigned alignment;
    enum filling filling;
    bool is_lenient, starts_afresh;
};

struct conditions conditions_of(const struct check_plan *plan);

/* In that other build. The plan lacks a trace. */
struct subject subject_under(const struct conditions *conditions);
struct check_plan plan_under(const struct conditions *conditions, const struct subject *subject);

#endif
