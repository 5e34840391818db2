/* A watched driver together with what has been learnt from its tape. It starts out zeroed. */
#ifndef DRIVER_STUDY_H
#define DRIVER_STUDY_H

#include "session.h"
#include "shape.h"

struct study {
    bool was_opened;
    const char *obstacle; /* why it cannot go on, or NULL */
    const struct warning *warnings;
    struct session session;
    struct code_map map;
    struct shape shape;
};

/* Builds the watched driver, the first time. These two return false if there is an obstacle. */
bool study_open(struct study *study, const struct check_plan *plan);

/* Plays what has been ordered, and looks up its source lines. */
bool study_play(struct study *study);

/* Takes every run off the tape. The sites and the shape stay. */
void study_rewind(struct study *study);

/* Infers the shape from probes alone, unless that has been done. The tape is rewound. */
bool study_learn_shape(struct study *study, const struct check_plan *plan);

void study_close(struct study *study);

#endif
