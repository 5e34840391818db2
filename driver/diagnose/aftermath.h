/* What a failure shows by itself, with no layout: the history of the words that led to it. */
#ifndef DRIVER_AFTERMATH_H
#define DRIVER_AFTERMATH_H

#include "fault.h"

enum { KEPT_READS = 128 };

/* The latest loads, each with its word as it was then. Starts out zeroed. */
struct reads {
    struct read {
        uint32_t event;
        struct word word;
        bool is_in_heap;
    } ring[KEPT_READS];
    size_t count;
};

void note_read(struct reads *reads, const struct history *history, uint32_t event);

/* Fills in who wrote the words that were read last, and who read junk. */
void name_feeders(struct fault *fault, const struct reads *reads);

/* For a bad store: makes the partner whoever wrote the value that its address came from. */
void name_suspect_read(struct fault *fault, const struct history *history,
                       const struct reads *reads);

/* The last event of that kind since from whose bytes include the address, or NO_EVENT. */
uint32_t last_covering(const struct history *history, enum event_kind kind, uint64_t address,
                       uint32_t from);

/* The history is at the end of the step that failed. */
struct fault explain_failure(const struct history *history, const struct reads *reads,
                             const struct failure *failure);

#endif
