/* What a correct allocator should change next, and what that is worth. */
#ifndef INSPECT_ADVICE_H
#define INSPECT_ADVICE_H

#include "changes.h"
#include "estimate.h"
#include "evidence.h"
#include "launch/report/losses.h"

enum { MOST_TIPS = 5, TIP_TRACES = 3 };

struct tip {
    change_set changes; /* several, if they pay only together */
    enum tip_kind {
        TIP_NONE,
        TIP_GAIN,
        TIP_STEP,  /* it earns nothing yet, since the file is below the foot of a scale */
        TIP_CAUSE, /* a loss was measured, but the model cannot say what mending it gains */
    } kind;
    struct estimate estimate;
    double worth; /* for the order: the points, or what stands in for them */
    bool is_for_speed;

    const struct sample *traces[TIP_TRACES]; /* that gain most, in that order; then NULL */
    struct evidence evidence;                /* from those */
    double visits_before, visits_after;      /* there, in the model */
    bool saves_copying;                      /* more than it saves visits */
};

struct advice {
    const struct inspection *inspection;
    struct loss loss;
    double deduction;
    struct tip tips[MOST_TIPS]; /* the most worth for the effort first */
    size_t tip_count;

    bool misses_speed, misses_util; /* much of it is lost, and no tip would gain much of that */
    struct evidence all;            /* of every trace */

    bool is_late;             /* the time limit cut the work short */
    bool has_model;           /* it gives the utilization of most traces */
    struct words unmodelled;  /* the names of the others */
    struct evidence measured; /* on those, or without a model on all */
};

/* The advice lives with the inspection and the samples. */
void advise(struct advice *advice, const struct summary *summary, const struct sample *samples,
            size_t count, const struct inspection *inspection, const struct check_plan *plan,
            double deadline);

#endif
