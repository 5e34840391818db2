#include "fault.h"

/* The latest store to a word within a pointer's length of this one, but for the one that wrote it.
 */
static uint32_t sibling_of(const struct history *history, uint64_t address)
{
    uint32_t latest = NO_EVENT;
    uint32_t own = word_at(history, address).writer;
    for (uint64_t near = address - 2 * WORD_SIZE; near != address + 3 * WORD_SIZE;
         near += WORD_SIZE) {
        struct word word = word_at(history, near);
        if (word.state == WORD_STORED && word.writer != own &&
            (latest == NO_EVENT || word.writer > latest))
            latest = word.writer;
    }
    return latest;
}

struct fault new_fault(const struct history *history, enum fault_kind kind, uint64_t word)
{
    return (struct fault){kind,
                          history->step,
                          history->step.end_event - 1,
                          .word = word,
                          .held = word_at(history, word),
                          .partner = NO_EVENT,
                          .sibling = sibling_of(history, word),
                          .reader = NO_EVENT,
                          .junk_reader = NO_EVENT,
                          .growth = history->last_growth,
                          .feeders = {NO_EVENT, NO_EVENT, NO_EVENT},
                          .strays = {NO_EVENT, NO_EVENT, NO_EVENT}};
}
