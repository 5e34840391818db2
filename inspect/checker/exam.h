/* Finds out which kinds of damage the file's own heap checker notices. */
#ifndef INSPECT_EXAM_H
#define INSPECT_EXAM_H

#include "damage.h"
#include "driver/replay/job.h"
#include "inspect/diagnose/picture.h"
#include "inspect/watch/study.h"

enum mark { MARK_NOT_TRIED, MARK_CAUGHT, MARK_MISSED, MARK_CRASHED, MARK_HUNG };

/* Starts out zeroed, and is never freed. */
struct exam {
    char *obstacle;   /* why nothing was tried, as a sentence; or NULL */
    bool is_at_fault; /* that is a matter of the file's, and not a limit of ours */
    enum mark marks[DAMAGE_KINDS];
    unsigned tried, caught;

    /* Of the first kind that was not caught. */
    enum damage_kind shown;
    size_t block;
    struct picture before, after;
    struct trace trace;
    struct layout layout;
};

/* The job gives the allocator and the rules. */
void examine_checker(struct exam *exam, struct job job, struct study *study);

#endif
