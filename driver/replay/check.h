/* Replays a trace and checks all that the allocator does. It prints nothing. */
#ifndef DRIVER_CHECK_H
#define DRIVER_CHECK_H

#include "allocator.h"
#include "driver/trace/trace.h"
#include "ledger.h"

/* The -d levels. */
enum check_level { CHECK_ADDRESSES, CHECK_PAYLOADS, CHECK_EVERYTHING };

/* What new heap memory holds. */
enum filling {
    FILL_JUNK,
    FILL_ZEROS,
    FILL_NOTHING, /* as in the courses: zeros at first, and then what the pass before left */
};

/* What a request left behind, for explanations and plots. */
struct placement {
    size_t offset; /* of the block that it returned, if any */
    size_t heap_size;
};

/* Follows a replay. Each function may be NULL. request is NULL for mm_init. */
struct step_observer {
    void (*begin)(struct moment now, const struct request *request); /* a call of the allocator */
    void (*end)(const struct request *request, const void *result);
    void (*passed)(struct live_block before, struct live_block after); /* a request's checks */
    void (*finish)(bool has_failed); /* a pass; it may be called in a signal handler */

    /* These two may make checks of their own. False ends the run. */
    bool (*before_step)(struct moment next);
    bool (*after_step)(struct moment now, const struct request *request);
};

struct check_plan {
    const struct allocator *allocator;
    const struct trace *trace;
    size_t heap_limit;
    uintptr_t heap_address;     /* 0 for the usual one */
    size_t break_room;          /* for a kind of heap that has pages after its break */
    const struct far_heap *far; /* or NULL */
    enum check_level level;
    enum filling filling;
    bool is_lenient;      /* a store past the break is only remarked on */
    bool weighs_requests; /* for log_ratios */
    bool repeat_all;      /* the later passes cover the whole trace */
    bool has_one_junk;    /* the second pass gets the same junk as the first */
    struct step_observer observer;
    struct placement *placements; /* one for each request, or NULL */
    bool (*doubts_copy)(const struct ledger *ledger, struct live_block old,
                        const unsigned char *payload, size_t size); /* for a remark; or NULL */
};

/* Kept up to date throughout, so that it tells the story if the process dies. */
struct check_record {
    volatile struct moment now;
    volatile bool in_allocator;
    struct usage usage; /* of the first pass */
    double log_ratios;  /* the sum over its requests of log(live / held) */
    struct remarks remarks;
    struct failure failure;
};

/* Runs one of the passes before PASS_TIMING. False if the run ends with it. */
bool check_pass(const struct check_plan *plan, enum pass pass, struct check_record *record);

/* For an observer. Each records its failure, and then returns false. */
bool verify_payload(enum failure_kind kind, uint32_t block, size_t start, size_t end);
bool verify_guard(size_t reach);
bool verify_everything(void);

/* The pass that is under way, or else the last one. */
enum pass current_pass(void);

/* Whether the request is a calloc in that pass. */
bool goes_to_calloc(enum pass pass, const struct request *request);

/* Adds the state of the heap and the current pass to the failure. For a signal handler. */
void check_note_state(struct failure *failure);

#endif
