/*
 * What a watched build did: every load, store and branch of the allocator, in order. The driver
 * writes its orders on the tape, a watched driver plays them and records, and the driver reads.
 * The tape is shared memory and holds no pointers.
 */
#ifndef INSPECT_TAPE_H
#define INSPECT_TAPE_H

#include "driver/replay/check.h"
#include "launch/subject/conditions.h"

enum {
    MAX_RUNS = 1024,
    MAX_MARKS = 4096,
    MAX_TRAIL = 256,
    MAX_SITES = 1 << 15,
    MAX_TAPE_REQUESTS = 1 << 21,
    MAX_EVENTS = 1 << 23,
    DEEPEST_CALL = 24, /* deeper ones share a site, so that recursion does not use them up */
    NO_SITE = 0,
};

enum event_kind {
    EVENT_BEGIN,  /* of a step: value is the step, and size the pass */
    EVENT_END,    /* address is the result */
    EVENT_ENTER,  /* a function */
    EVENT_BRANCH, /* a basic block was entered */
    EVENT_LOAD,
    EVENT_STORE,
    EVENT_COPY, /* of value bytes to address; the next event says from where */
    EVENT_SOURCE,
    EVENT_FILL, /* of value bytes at address, with the byte in size */
    EVENT_GROW, /* value is the heap's new size */
    EVENT_LIBC, /* libc's allocator gave value bytes at address */
};

struct event {
    uint64_t address, value;
    uint32_t site;
    uint8_t kind, size;
};

/* A place in the code, as reached by one chain of calls. A caller comes before its callees. */
struct site {
    uint64_t accesses;       /* to the heap */
    uint32_t code;           /* the address in the executable file */
    uint32_t caller;         /* NO_SITE in the function that the driver called */
    uint32_t stamp, repeats; /* the last step that came here, and how often */
    bool has_accepted;       /* a call of the checker came here, and let its heap pass */
};

enum detail {
    DETAIL_ALL,    /* but less, far from the focus, once the run's share of the tape runs low */
    DETAIL_STORES, /* and the counts; nothing after the focus */
    DETAIL_SKIM,   /* all stores and nothing else, from a build for PURPOSE_SKIM */
    DETAIL_NONE,   /* only how the run ends */
};

/* How much the allocator searched. */
struct search_effort {
    uint64_t searches, visits, most_visits; /* by mallocs: the turns of their longest loop */
    uint32_t longest_search;                /* the step */
};

/* Of the run's last call of the heap checker. */
struct checker_trail {
    uint32_t last_site;
    uint32_t count;
    uint32_t new_sites[MAX_TRAIL]; /* that no call which accepted its heap has come to, in order */
};

struct tape_run {
    uint32_t first_request, request_count, block_count;
    enum detail detail;
    struct moment focus;
    uint32_t event_budget;
    double seconds;
    enum check_level level;
    uint32_t edit; /* that is switched on, in an edited build; or 0 */
    uint32_t mark; /* is added to those of the statements that it reaches there */

    bool was_played, was_cut_short;
    bool has_gaps;  /* some steps have only their stores */
    uint32_t depth; /* of the calls, at its end */
    uint32_t first_event, end_event;
    uint64_t heap_start, image_start, image_size;
    struct search_effort work;
    struct checker_trail trail;
    struct check_record record;
};

struct tape {
    struct conditions conditions;

    uint64_t branches_left; /* for all runs together, so that load does not change where they end */
    uint32_t marks[MAX_MARKS];

    uint32_t run_count, request_count, site_count, event_count, stamp;
    struct tape_run runs[MAX_RUNS];
    uint32_t site_index[2 * MAX_SITES]; /* a hash table */
    struct site sites[MAX_SITES];
    struct request requests[MAX_TAPE_REQUESTS];
    struct event events[MAX_EVENTS];
};

static inline bool has_passed(const struct tape_run *run)
{
    return !run->was_cut_short && run->record.failure.kind == FAILURE_NONE;
}

/* Names the shared memory of the tape, for the watched driver. */
static const char TAPE_VARIABLE[] = "MDRIVER_TAPE";

#endif
