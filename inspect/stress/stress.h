/* Searches for a trace on which the allocator fails. */
#ifndef INSPECT_STRESS_H
#define INSPECT_STRESS_H

#include "inspect/diagnose/failures.h"
#include "unrun.h"
#include "witness.h"

enum { MOST_DISCOVERIES = CORNERS + 3 };

/* Starts out zeroed. */
struct stress {
    struct discovery {
        enum corner corner;
        struct witness *witness;
        size_t inquiry;              /* its place among the failures */
    } discoveries[MOST_DISCOVERIES]; /* the ordinary ones first */
    size_t count, ordinary_count;
    struct failures failures;

    uint64_t traces, requests;
    unsigned depth; /* every order of so many requests was tried */
    bool was_tried[CORNERS];
    bool was_cut_short;        /* by the clock, or by failures that did not repeat */
    bool needs_zeros;          /* a trace passed only on the memory that the course gives */
    const char *lack_of_guide; /* why there was no guided build, or NULL */
    struct unrun_lines unrun;
};

void stress_fully(struct stress *stress, const struct lab *lab, struct study *study);

/* The first part of that: ordinary requests, for under a second. A discovery is not looked into. */
void stress_briefly(struct stress *stress, const struct lab *lab);

#endif
