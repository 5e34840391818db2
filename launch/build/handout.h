/* The rules that a handout sets. Its names are common to all that descend from CS:APP's. */
#ifndef LAUNCH_HANDOUT_H
#define LAUNCH_HANDOUT_H

#include "launch/course/course.h"
#include "launch/support/words.h"

/* What the build looks for, as lists with spaces between. It notes each macro in the manifest. */
extern const char RULE_HEADERS[], RULE_NUMBERS[], RULE_TEXTS[], RULE_DRIVER[], RULE_REFERENCES[];

/* The values of HINTS and --hints, from the one that gives away least. */
extern const char HINT_LEVELS[];

/* Adds to the manifest how the handout's own driver scores. */
void note_handout_driver(struct words *manifest, const struct outline *driver, const char *path);

/* The course's files: those around the source, unless a folder was named. */
struct handout {
    const char *folder;         /* or NULL */
    const struct course *rules; /* or NULL if it sets none */
    const char *origin;         /* the files that they came from */
    bool was_named, sets_scoring;
    bool knows_this_cpu;  /* its reference speed is for this machine */
    struct words caveats; /* where we cannot score as it does */
    double threshold;     /* its driver gives 0 for a lower index */
    struct words traces, giant_traces;
    bool lists_ours;          /* a trace that it lacks may be one of the lab's */
    const char *trace_folder; /* or NULL */
};

/* It points into the manifest, and is never freed. */
struct handout handout_of(const struct words *manifest);

#endif
