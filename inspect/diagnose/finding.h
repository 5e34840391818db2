/* One cause of failure, ready to be put into words. It lives as long as the code map. */
#ifndef INSPECT_FINDING_H
#define INSPECT_FINDING_H

#include "cure.h"

/* A word of the chain. */
struct word_story {
    char name[MAX_NAME];
    struct chained_load load; /* without its visits */
    const struct statement *loader, *storer;
    uint32_t store_step;
    bool is_static;
};

struct finding {
    struct fault fault; /* its events, its visit and its request are gone with the tape */
    const struct statement *place;  /* where it was done, or NULL */
    const struct statement *reader; /* of its bad word, or NULL */
    char word[MAX_NAME];            /* the name of that word */
    bool is_first;                  /* no earlier step went unchecked */
    uint32_t original_step;         /* at which the trace that failed shows the same, or 0 */
    uint32_t rejected_step;         /* by the file's own checker, if is_rejected */
    bool is_rejected;
    bool is_sound;        /* the heap follows the layout after the fault's request */
    bool is_probe;        /* its trace is one of ours, since the one that failed showed nothing */
    bool fails_otherwise; /* than the trace, which does not show this fault either */
    bool mixes_widths;    /* in some run, words of 4 and 8 bytes got in each other's way */

    struct word_story words[LONGEST_CHAIN];
    size_t word_count;
    const char *local; /* that was not set, or that the chain ends in */
    bool is_made_null;

    struct layout layout;
    struct suspects suspects;
    struct cure cure;
    const struct statement *stop; /* the first of them at which a debugger can, or NULL */
    struct picture before, after;

    struct trace trace; /* that the fault is in, cut down */
    char *trace_path;   /* where that was saved */
};

/* The first scan is the one to explain, and has a cause. */
struct finding *make_finding(const struct scan scans[OWN_RUNS], const struct layout *layout);

/* With a standard, edits are tried too. */
void choose_suspects(struct finding *finding, const struct scan scans[OWN_RUNS],
                     const struct standard *standard);

void finding_free(struct finding *finding);

#endif
