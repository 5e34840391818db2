#include "advice.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "fitting.h"

static const double TOLERANCE = 0.04; /* of the utilization of a trace that the model reproduces */
static const double LEAST_GAIN = 0.5; /* points */
static const double LEAST_SYNERGY = 2;
static const double USUAL_PRICES[COSTS] = {12e-9, 2.5e-9, 0.03e-9}; /* seconds */
static const double PULL = 0.3;                                     /* towards those, in traces */
static const double MOST_REQUESTS = 40e6; /* that the model plays for pairs of changes */

struct adviser {
    const struct summary *summary;
    const struct sample *samples;
    size_t count;
    size_t heap_limit;
    struct advice *advice;
    struct forecast *forecasts; /* of the design as it is */
    double prices[COSTS];
    double requests_played;
};

static double util_with(const struct adviser *adviser, size_t index, uint64_t heap_size)
{
    uint64_t allowance = adviser->summary->rules.heap_allowance;
    return (double)larger(adviser->samples[index].result->peak_payload, allowance) /
           (double)larger(larger(heap_size, allowance), 1);
}

static bool is_reproduced(const struct adviser *adviser, size_t index)
{
    return fabs(util_with(adviser, index, adviser->forecasts[index].heap_size) -
                adviser->samples[index].result->util) <= TOLERANCE;
}

static double seconds_of(const struct adviser *adviser, const struct forecast *forecast)
{
    double seconds = 0;
    for (int cost = 0; cost < COSTS; cost++)
        seconds += adviser->prices[cost] * forecast->costs[cost];
    return seconds;
}

/* Each price is scaled by how far off the traces are in which it matters, until that settles. */
static void fit_prices(struct adviser *adviser)
{
    enum { ROUNDS = 100 };
    memcpy(adviser->prices, USUAL_PRICES, sizeof USUAL_PRICES);
    for (int round = 0; round < ROUNDS * COSTS; round++) {
        int cost = round % COSTS;
        double logs = PULL * log(USUAL_PRICES[cost] / adviser->prices[cost]);
        double weight = PULL;
        for (size_t i = 0; i < adviser->count; i++) {
            double seconds = seconds_of(adviser, &adviser->forecasts[i]);
            double share = adviser->prices[cost] * adviser->forecasts[i].costs[cost] / seconds;
            if (adviser->samples[i].result->seconds > 0) {
                logs += share * log(adviser->samples[i].result->seconds / seconds);
                weight += share;
            }
        }
        adviser->prices[cost] *= exp(logs / weight);
    }
}

static struct score score_of(const struct summary *summary, const struct result *results)
{
    return score_results(results, summary->count, &summary->rules);
}

/* The model only gives ratios, so that its errors cancel. */
static void forecast_result(struct adviser *adviser, const struct design *design, size_t index,
                            struct result *result)
{
    const struct forecast *old = &adviser->forecasts[index];
    struct forecast changed = play_model(design, &adviser->samples[index], result->ops);
    adviser->requests_played += result->ops;
    result->seconds *= seconds_of(adviser, &changed) / seconds_of(adviser, old);
    if (!is_reproduced(adviser, index))
        return;
    double gain =
        util_with(adviser, index, changed.heap_size) / util_with(adviser, index, old->heap_size);
    result->util = fmin(result->util * gain, fmax(result->util, result->util_limit));
    result->steady_util = fmin(result->steady_util * gain, 1);
    if (changed.heap_size > larger(adviser->heap_limit, old->heap_size))
        result->verdict = VERDICT_FAILED;
}

/* The traces that would be missed most if the change left them alone. */
static void choose_traces(struct tip *tip, const struct adviser *adviser, struct result *results)
{
    const struct summary *summary = adviser->summary;
    double *shares = new_array(adviser->count, sizeof *shares);
    double most = 0;
    double index = score_of(summary, results).index;
    for (size_t i = 0; i < adviser->count; i++) {
        struct result *result = &results[adviser->samples[i].result - summary->results];
        struct result changed = *result;
        *result = *adviser->samples[i].result;
        shares[i] = index - score_of(summary, results).index + (changed.util - result->util) / 100 +
                    (result->seconds - changed.seconds) / 100;
        *result = changed;
        most = fmax(most, shares[i]);
    }
    for (size_t place = 0; place < TIP_TRACES; place++) {
        size_t best = 0;
        for (size_t i = 0; i < adviser->count; i++)
            best = shares[i] > shares[best] ? i : best;
        if (shares[best] > most / 10)
            tip->traces[place] = &adviser->samples[best];
        shares[best] = -INFINITY;
    }
    free(shares);
}

/* It gains nothing unless both changes can be made. */
static struct tip weigh(struct adviser *adviser, enum change first, enum change second)
{
    const struct summary *summary = adviser->summary;
    const struct inspection *inspection = &adviser->advice->inspection;
    struct tip tip = {{first, second}, .points = 0};
    struct design design = adviser->advice->design;
    if (!make_change(&design, first, inspection) ||
        (second < CHANGES && !make_change(&design, second, inspection)))
        return tip;
    struct result *results = new_array(summary->count, sizeof *results);
    memcpy(results, summary->results, summary->count * sizeof *results);
    struct score before = score_of(summary, results);
    for (size_t i = 0; i < adviser->count; i++)
        forecast_result(adviser, &design, i,
                        &results[adviser->samples[i].result - summary->results]);
    struct score after = score_of(summary, results);
    tip.points = after.index - before.index;
    tip.util = after.util - before.util;
    if (tip.points >= LEAST_GAIN)
        choose_traces(&tip, adviser, results);
    free(results);
    return tip;
}

static int by_gain(const void *a, const void *b)
{
    const struct tip *first = a;
    const struct tip *second = b;
    if (first->points != second->points)
        return first->points < second->points ? 1 : -1;
    return (int)first->changes[0] - (int)second->changes[0];
}

static void choose_tips(struct adviser *adviser, unsigned alignment)
{
    struct tip tips[CHANGES * CHANGES];
    size_t count = 0;
    for (enum change change = CHANGE_REUSE; change < CHANGES; change++)
        tips[count++] = weigh(adviser, change, CHANGES);
    for (enum change first = CHANGE_REUSE; first < CHANGES; first++)
        for (enum change second = first + 1;
             second < CHANGES && adviser->requests_played < MOST_REQUESTS; second++) {
            struct tip pair = weigh(adviser, first, second);
            double apart[] = {fmax(tips[first].points, 0), fmax(tips[second].points, 0)};
            if (pair.points >= apart[0] + apart[1] + LEAST_SYNERGY &&
                pair.points > 3 * fmax(apart[0], apart[1]))
                tips[count++] = pair;
        }
    adviser->advice->reuse_points = tips[CHANGE_REUSE].points;
    qsort(tips, count, sizeof *tips, by_gain);

    struct advice *advice = adviser->advice;
    bool is_named[CHANGES + 1] = {false};
    for (struct tip *tip = tips; tip < tips + count && advice->tip_count < MOST_TIPS; tip++) {
        if (tip->points < LEAST_GAIN || is_named[tip->changes[0]] ||
            (tip->changes[1] < CHANGES && is_named[tip->changes[1]]))
            continue;
        is_named[tip->changes[0]] = is_named[tip->changes[1]] = true;
        for (size_t i = 0; i < TIP_TRACES && tip->traces[i]; i++)
            add_evidence(&tip->evidence, tip->traces[i], alignment);
        advice->tips[advice->tip_count++] = *tip;
    }
}

struct advice *advise(const struct summary *summary, const struct sample *samples, size_t count,
                      struct study *study, const struct job *job)
{
    struct advice *advice = new_array(1, sizeof *advice);
    struct adviser adviser = {summary,      samples,
                              count,        job->plan.heap_limit,
                              advice,       new_array(count, sizeof(struct forecast)),
                              .prices = {0}};
    unsigned alignment = job->plan.allocator->alignment;
    advice->loss = loss_on(summary, NULL);
    /* The model has no such rounding, so it could only match by chance. */
    if (inspect(&advice->inspection, study, job) &&
        !advice->inspection.habits[HABIT_ROUNDS_LARGE]) {
        progress_show("fitting a model");
        advice->design = fit_design(&advice->inspection, samples, count);
        for (size_t i = 0; i < count; i++) {
            adviser.forecasts[i] = play_model(&advice->design, &samples[i], samples[i].result->ops);
            if (!is_reproduced(&adviser, i))
                words_add(&advice->unmodelled, "%s", samples[i].result->name);
        }
        advice->has_model = 3 * advice->unmodelled.count <= count;
    }
    for (size_t i = 0; i < count; i++)
        if (!advice->has_model || !is_reproduced(&adviser, i))
            add_evidence(&advice->measured, &samples[i], alignment);
    if (advice->has_model) {
        progress_show("trying changes in the model");
        fit_prices(&adviser);
        choose_tips(&adviser, alignment);
    }
    progress_clear();
    free(adviser.forecasts);
    return advice;
}

void advice_free(struct advice *advice)
{
    if (advice)
        words_free(&advice->unmodelled);
    free(advice);
}
