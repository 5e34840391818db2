/* A watched driver together with what has been learnt from its tape. It starts out zeroed. */
#ifndef INSPECT_STUDY_H
#define INSPECT_STUDY_H

#include "layout.h"
#include "session.h"

enum { USUAL_BRANCHES = 20000000 }; /* under half a second */

struct study {
    bool skims;         /* its driver is the quick one, for DETAIL_SKIM alone */
    const char *edited; /* a file to build in place of the source, or NULL */
    bool was_opened;
    const char *obstacle; /* why it cannot go on, or NULL */
    const struct warning *warnings;
    struct session session;
    struct code_map map;
    struct layout layout;
};

/* Builds the watched driver, the first time. These two return false if there is an obstacle. */
bool study_open(struct study *study, const struct check_plan *plan);

/* Plays what has been ordered, and looks up its source lines. */
bool study_play(struct study *study, uint64_t branches);

/* Takes every run off the tape. The sites and the layout stay. */
void study_rewind(struct study *study);

/* Infers the layout from probes alone, unless that has been done. The tape is rewound. */
bool study_learn_layout(struct study *study, const struct check_plan *plan);

void study_close(struct study *study);

#endif
