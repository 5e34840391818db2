#include "work.h"

enum {
    BYTES_A_UNIT = 8,
    UNITS_A_REQUEST = 10, /* the call itself, and the loop that makes it */
    LIBC_UNITS_A_REQUEST = 80,
};
static const double UNITS_A_SECOND = 4e9;

struct tally mdriver_tally;

uint64_t count_work(const struct trace *trace, const struct contender *contender)
{
    mdriver_tally = (struct tally){0};
    replay_once(trace, contender);
    return mdriver_tally.blocks + mdriver_tally.accesses + mdriver_tally.bytes / BYTES_A_UNIT +
           (uint64_t)UNITS_A_REQUEST * trace->request_count;
}

uint64_t work_of_libc(const struct trace *trace)
{
    return (uint64_t)LIBC_UNITS_A_REQUEST * trace->request_count;
}

double seconds_for_work(uint64_t work)
{
    return (double)work / UNITS_A_SECOND;
}
