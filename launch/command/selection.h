/* Which traces to run: those named, or else the course's own, or else ours. */
#ifndef LAUNCH_SELECTION_H
#define LAUNCH_SELECTION_H

#include "driver/command/options.h"
#include "driver/trace/suite.h"
#include "launch/subject/subject.h"

struct selection {
    struct suite suite;
    struct words lines; /* that say where they came from */
    char *folder;       /* where the course's were found, or NULL */
    bool is_fallback;   /* ours, in place of a course's */
};

enum giants { WITHOUT_GIANTS, WITH_GIANTS, ONLY_GIANTS };

struct selection select_traces(const struct options *options, const struct subject *subject,
                               enum giants giants);

/* The folder's traces: the list of the latest edition that it holds whole, or else all. */
void suite_add_edition(struct suite *suite, const char *folder);

#endif
