/* For --explain: keeps the traces that passed, and in the end explains them and works out advice.
 */
#ifndef INSPECT_EXPLANATION_H
#define INSPECT_EXPLANATION_H

#include "advice.h"
#include "driver/score/score.h"

/* Starts out zeroed. */
struct explanation {
    struct sample *samples;
    size_t count;
    struct job job;        /* of one of them */
    struct advice *advice; /* or NULL */
};

/* Takes over the sample's trace and its placements, which are mapped pages. */
void explanation_add(struct explanation *explanation, struct sample sample, const struct job *job);

/* Prints the detail of the two traces that lose most. There is advice only if none failed. */
void explain_run(struct explanation *explanation, FILE *out, const struct summary *summary,
                 struct study *study);

#endif
