/* How much memory the allocator has, and is charged for, under each course's memory model. */
#ifndef DRIVER_USAGE_H
#define DRIVER_USAGE_H

#include "driver/subject/course.h"

struct usage {
    size_t charged;    /* so far */
    size_t extent;     /* of the addresses in use */
    double log_ratios; /* the sum over the requests of log(live / held), if it is wanted */
};

/* What gives the allocator new memory before a replay. NULL where the old contents may stay. */
typedef void cleaner(void);
cleaner *usage_cleaner(enum memory_model model);

bool usage_covers(enum memory_model model, const void *start, size_t size);

/* Call this after each step, with the end of the payload that it returned, if any, as an offset. */
void usage_update(struct usage *usage, enum memory_model model, size_t payload_end);
void usage_weigh_request(struct usage *usage, enum memory_model model, uint64_t live_bytes);

#endif
