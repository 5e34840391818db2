/* Calls the checker once, in the real build, on a heap that may have been damaged. */
#ifndef INSPECT_CALL_H
#define INSPECT_CALL_H

#include "damage.h"
#include "driver/replay/job.h"

struct answer {
    enum { CALL_NOT_MADE, CALL_RETURNED, CALL_OBJECTED, CALL_CRASHED, CALL_HUNG } ending;
    bool verdict; /* if it returned */
    char *output; /* the start of what it printed, for the caller to free */
};

/* The call is not made unless the job's trace leaves the blocks where the walk has them. */
struct answer call_checker(const struct job *job, const struct walk *walk,
                           const struct damage *damage);

/* Whether the second output tells of something, where the first is that for a sound heap. */
bool says_something_new(const char *usual, const char *output, size_t block_count);

#endif
