/* For --explain: keeps the traces that passed, and in the end explains them and gives advice. */
#ifndef INSPECT_EXPLANATION_H
#define INSPECT_EXPLANATION_H

#include "advice.h"
#include "launch/command/lab.h"

/* Starts out zeroed. */
struct explanation {
    struct sample *samples;
    size_t count;
    struct job job; /* of one of them */
    struct inspection inspection;
    bool has_advice; /* only if no trace failed */
    struct advice advice;
    size_t lines_left; /* for the advice */
};

/* Takes over the sample's trace and its placements, which are mapped pages. */
void explanation_add(struct explanation *explanation, struct sample sample, const struct job *job);

/* Prints where the points are lost: for a suite briefly, and with -V or one trace in full. */
void explain_run(struct explanation *explanation, const struct lab *lab, struct study *study);

#endif
