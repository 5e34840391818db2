#include "fitting.h"

#include <math.h>

#include "driver/support/support.h"

enum { MOST_ROUNDS = 4, FITTED_REQUESTS = 200000 }; /* of all the traces together */

/* Two wrong choices can give the right heap size, but hardly the right addresses. */
static const double WEIGHT_OF_ADDRESSES = 0.15;

struct fitter {
    const struct inspection *inspection;
    const struct sample *samples;
    size_t count;
    double deadline;
    struct design best;
    double error;
};

static void consider(struct fitter *fitter, struct design design)
{
    const struct inspection *seen = fitter->inspection;
    if ((design.least_rest == UINT32_MAX && seen->habits[HABIT_SPLITS]) ||
        (design.merging != MERGES_BOTH && merges_both_ways(seen)) ||
        monotonic_seconds() > fitter->deadline)
        return;
    double error = 0;
    for (size_t i = 0; i < fitter->count && error < fitter->error; i++) {
        const struct sample *sample = &fitter->samples[i];
        uint32_t count =
            (uint32_t)smaller(sample->trace->request_count, 1 + FITTED_REQUESTS / fitter->count);
        struct forecast forecast = play_model(&design, sample, count);
        double real = (double)sample->placements[count - 1].heap_size + 1;
        double modelled = (double)forecast.heap_size + 1;
        error += fabs(real - modelled) / fmax(real, modelled) +
                 WEIGHT_OF_ADDRESSES * (1 - log1p(forecast.agreed) / log1p(count));
    }
    if (error < fitter->error) {
        fitter->best = design;
        fitter->error = error;
    }
}

static void fit_search(struct fitter *fitter)
{
    struct design design = fitter->best;
    for (design.order = ORDER_ADDRESS; design.order < ORDERS; design.order++) {
        design.classes = NO_CLASSES;
        design.takes_best = false;
        for (design.rover = NO_ROVER; design.rover < ROVERS; design.rover++)
            consider(fitter, design);
        design.rover = NO_ROVER;
        for (design.classes = CLASSES_FROM_POWERS; design.classes <= CLASSES_UP_TO_POWERS;
             design.classes++)
            consider(fitter, design);
        design.classes = NO_CLASSES;
        design.takes_best = true;
        consider(fitter, design);
    }
}

static void fit_blocks(struct fitter *fitter)
{
    struct design design = fitter->best;
    const uint32_t rests[] = {
        design.smallest, design.smallest + design.unit, 2 * design.smallest, design.unit, 16, 128,
        UINT32_MAX};
    for (size_t i = 0; i < sizeof rests / sizeof *rests; i++) {
        design.least_rest = rests[i];
        for (design.merging = MERGES_BOTH; design.merging <= MERGES_NONE; design.merging++)
            if (design.merging == fitter->best.merging || i == 0 || rests[i] == UINT32_MAX)
                consider(fitter, design);
    }
    /* Limits that solutions use. 73 takes in the blocks above 72, which holds 64 and two tags. */
    static const int32_t FAR_ENDS[] = {0, 32, 64, 73, 96, 112, 128, 200, 256, 1024};
    design = fitter->best;
    for (size_t i = 1; i < 2 * sizeof FAR_ENDS / sizeof *FAR_ENDS; i++) {
        design.far_end = i % 2 ? -FAR_ENDS[i / 2] : FAR_ENDS[i / 2];
        consider(fitter, design);
    }
}

static void fit_growth(struct fitter *fitter)
{
    const struct inspection *inspection = fitter->inspection;
    struct design design = fitter->best;
    for (unsigned choice = 0; choice < 8; choice++) {
        design.grows_by_shortfall = choice & 1;
        design.first_step = choice & 2 ? 0 : inspection->design.first_step;
        design.step = choice & 4 ? inspection->usual_step : inspection->design.step;
        consider(fitter, design);
    }
}

/* A choice that moves nothing in these traces stays out, so none is claimed without evidence. */
static void fit_resizing(struct fitter *fitter)
{
    struct design design = fitter->best;
    for (design.resizing = 0; design.resizing < RESIZINGS; design.resizing++)
        if ((design.resizing & RESIZE_KEEPS || design.resizing < RESIZE_AT_END) &&
            (design.resizing & RESIZE_AT_END || !(design.resizing & RESIZE_EXACTLY)))
            consider(fitter, design);
}

struct design fit_design(const struct inspection *inspection, const struct sample *samples,
                         size_t count, double deadline)
{
    struct design design = inspection->design;
    design.reuses = true;
    design.least_rest = inspection->habits[HABIT_SPLITS] ? design.smallest : UINT32_MAX;
    if (!inspection->habits[HABIT_MERGES_PREVIOUS])
        design.merging = inspection->habits[HABIT_MERGES_NEXT] ? MERGES_NEXT : MERGES_NONE;
    struct fitter fitter = {inspection, samples, count, deadline, design, INFINITY};
    consider(&fitter, design);
    double last_error = INFINITY;
    for (int round = 0; round < MOST_ROUNDS && fitter.error < last_error; round++) {
        last_error = fitter.error;
        fit_search(&fitter);
        fit_growth(&fitter);
        fit_blocks(&fitter);
        fit_resizing(&fitter);
    }
    design = (struct design){
        design.unit,           design.overhead,          design.smallest,        design.padding,
        .start = design.start, .least_rest = UINT32_MAX, .merging = MERGES_NONE, .walks_all = true};
    for (design.resizing = 0; design.resizing <= RESIZE_KEEPS; design.resizing++)
        consider(&fitter, design);

    design = fitter.best;
    design.walks_all |= walks_used_blocks(inspection);
    /* Best fit gives the same addresses with classes and without. */
    if (design.takes_best && !walks_small_holes(inspection))
        design.classes = CLASSES_FROM_POWERS;
    return design;
}
