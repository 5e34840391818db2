/* The rules, what each trace came to, and the score that follows from both. */
#ifndef DRIVER_SCORE_H
#define DRIVER_SCORE_H

#include "driver/replay/failure.h"
#include "driver/trace/trace.h"

enum speed_measure {
    SPEED_VERSUS_LIBC,            /* geometric mean of the traces' speeds as multiples of libc's */
    SPEED_TOTAL_KOPS,             /* all requests over all seconds */
    SPEED_VERSUS_REFERENCE,       /* harmonic mean of the traces' Kops, over the reference */
    SPEED_TOTAL_VERSUS_REFERENCE, /* all requests over all seconds, over the reference */
    SPEED_EACH_VERSUS_LIBC, /* each trace earns its share; no more than the reference is asked */
};

/* No points at or below low, all at or above high, linear between. */
struct ramp {
    double points, low, high;
};

struct rules {
    const char *name;
    uint64_t heap_limit;
    uint64_t heap_allowance; /* a smaller peak or heap counts as this large */
    bool is_lenient;         /* what a course's own driver cannot see is only a warning */
    bool uses_weights, is_checkpoint;
    double full_marks;
    struct ramp util, speed;
    double steady_points; /* for the utilization after each request, as a geometric mean */
    enum speed_measure speed_measure;
    double reference_kops;
    char index_joiner; /* between the two parts of the index, where that is printed */
};

static inline bool uses_reference(enum speed_measure measure)
{
    return measure == SPEED_VERSUS_REFERENCE || measure == SPEED_TOTAL_VERSUS_REFERENCE;
}

enum verdict {
    VERDICT_VALID,
    VERDICT_FAILED,
    VERDICT_SKIPPED,    /* it cannot fit the heap limit */
    VERDICT_UNREADABLE, /* no fault of the allocator's */
};

struct result {
    const char *name, *path;
    enum verdict verdict;
    char *cause; /* one line; as a rule NULL if it is valid */
    enum weight weight;
    uint32_t ops;
    uint64_t peak_payload;
    uint64_t heap_size;
    double util;
    double steady_util; /* the geometric mean over the requests, where the course scores it */
    double util_limit;  /* what the alignment alone allows */
    double seconds, libc_seconds; /* 0 if it was not timed */
    uint64_t work;                /* 0 unless it was counted in place of that */
    size_t printed;               /* bytes, by the allocator while it was checked */

    struct failure failure;
    uint32_t failure_line;
    struct result_extras *extras; /* what the rest of the lab knows of it, or NULL */
};

static inline double kops(double ops, double seconds)
{
    return seconds > 0 ? ops / seconds / 1000 : 0;
}

struct score {
    double trace_points, deduction; /* for passing, and for static data; no part of the index */
    unsigned valid, failed;
    unsigned util_traces, speed_traces; /* how many count for each */
    double util, steady_util;
    double ops, seconds, libc_seconds;
    uint64_t work;
    double kops;
    double mean_kops, mean_libc_kops; /* by the kind of mean that the index uses */
    double versus_libc;
    double util_points, steady_points, speed_points, index; /* 0 if any trace failed */
};

struct score score_results(const struct result *results, size_t count, const struct rules *rules);

/* The grade: the index and the points for traces, less the deduction. */
double final_score(const struct score *score);

/* A whole run, ready to be printed. */
struct summary {
    struct rules rules;
    struct result *results;
    size_t count;
    struct score score;
};

#endif
