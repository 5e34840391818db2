/* A run, with what the lab knows of it beyond the core. */
#ifndef LAUNCH_LAB_H
#define LAUNCH_LAB_H

#include "driver/extras.h"
#include "launch/subject/subject.h"
#include "options.h"

/* The traces of --hidden. Only their numbers may reach the student. */
struct hidden {
    struct suite suite;
    struct result *results; /* without extras */
    unsigned passed, failed, unreadable;
    char *report; /* all that their run printed */
};

struct lab {
    struct run *run;
    struct lab_options options;
    struct subject subject;
    struct hidden hidden;
    struct words opening;   /* the first lines, each after its kind and a tab */
    struct words test_rows; /* for --table */
    char *trace_folder;     /* where the course's traces were found, or NULL */
    bool has_terminal;      /* for its output */
    bool is_fallback;       /* the traces are ours, in place of a course's */
    bool is_late;           /* a trace has ended after the deadline */
};

enum { MAX_CUTS = 24 };

/* On a sparse heap: the first value that lost its upper half at each place, in the order run. */
struct cuts {
    struct narrowing {
        uintptr_t code; /* 0 for none */
        uint64_t value;
    } list[MAX_CUTS];
};

/* Every result whose trace could be read has one. */
struct result_extras {
    uint32_t left_out; /* requests that are beyond a plain allocator's limits */
    bool is_sparse;    /* its heap was, so it was not timed */
    struct cuts cuts;
    size_t read_in_front; /* bytes before the heap, if this trace was the first to read there */
    bool needs_zeros;     /* it failed on junk, but passes on the memory that its course gives it */

    /* The inspector's, if it failed. */
    const struct finding *finding; /* or NULL */
    unsigned hints;
    bool passes_at_other_width;
    char *report; /* if that is wanted as text */
};

/* Whether there is time and a process for running a trace again. */
static inline bool may_rerun(const struct lab *lab)
{
    return !lab->run->options->check.no_fork && !lab->options.inspect.brief && !lab->is_late;
}

/* Scripts read the output even through a terminal, but they ask for a form of their own. */
static inline bool is_for_a_person(const struct lab *lab)
{
    const struct print_options *print = &lab->run->options->print;
    return lab->has_terminal && !print->json && !print->tabs && !print->grader_lines &&
           !lab->options.platform.stock && !lab->options.platform.autolab;
}

#endif
