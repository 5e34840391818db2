#include "probes.h"

#include "driver/support/support.h"

enum { REQUESTS = 90, OPENING = 6, CLOSING = 14, FAMILIES = 6 };

static uint32_t random_below(uint64_t *state, uint32_t limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33) % limit;
}

/* Some families spare an allocator that rounds wrongly or mishandles small blocks, and some do not.
 */
static uint64_t size_for(unsigned family, uint64_t *state)
{
    switch (family) {
    case 0:
        return 32 + 16 * random_below(state, 16);
    case 1:
        return 1 + random_below(state, 40);
    case 2:
        return 1 + random_below(state, 600);
    case 3:
        return 1 + random_below(state, 16U << random_below(state, 10));
    case 4:
        return 1000 + 1040 * random_below(state, 4);
    default:
        return 28 + 8 * random_below(state, 12);
    }
}

struct trace make_probe(unsigned number, bool with_resizes)
{
    struct trace trace = {.requests = new_array(REQUESTS, sizeof *trace.requests),
                          .block_count = 1};
    uint32_t live[REQUESTS];
    uint32_t live_count = 0;
    uint64_t state = number + 1;
    uint32_t resize_percent = with_resizes && number >= PROBE_COUNT / 2 ? 20 : 0;
    for (; trace.request_count < REQUESTS; trace.request_count++) {
        struct request *request = &trace.requests[trace.request_count];
        uint32_t roll = random_below(&state, 100);
        uint64_t size = size_for(number % FAMILIES, &state);
        uint32_t *chosen = &live[random_below(&state, live_count + (live_count == 0))];
        bool may_touch = live_count > 0 && trace.request_count >= OPENING;
        if (may_touch && roll < resize_percent) {
            *request = (struct request){size, *chosen, REQUEST_REALLOC};
        } else if (may_touch && (roll >= 60 || trace.request_count >= REQUESTS - CLOSING)) {
            *request = (struct request){0, *chosen, REQUEST_FREE};
            *chosen = live[--live_count];
        } else {
            live[live_count++] = trace.block_count;
            *request = (struct request){size, trace.block_count++, REQUEST_MALLOC};
        }
    }
    return trace;
}
