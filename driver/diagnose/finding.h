/* One cause of failure, ready to be put into words. */
#ifndef DRIVER_FINDING_H
#define DRIVER_FINDING_H

#include "picture.h"
#include "suspects.h"

struct finding {
    struct fault fault;     /* its events and its request are gone with the tape */
    char word[MAX_NAME];    /* the name of its bad word */
    bool is_header;         /* that lies where a block's header would */
    bool is_first;          /* no earlier step went unchecked */
    uint32_t original_step; /* at which the trace that failed shows the same, if has_original */
    bool has_original;
    uint32_t rejected_step; /* by the file's own checker, if is_rejected */
    bool is_rejected;

    struct layout layout; /* without its roots */
    struct suspects suspects;
    struct picture before, after;

    struct trace trace; /* that the fault is in, cut down */
    char *trace_path;   /* where that was saved */
};

/* The first run is the one to explain, and has a cause. */
struct finding *make_finding(const struct code_map *map, const struct layout *layout,
                             const struct testimony *runs, size_t count);
void finding_free(struct finding *finding);

#endif
