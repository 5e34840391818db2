#include "estimate.h"

#include <math.h>
#include <stdlib.h>

#include "launch/support/words.h"

static const double TOLERANCE = 0.04; /* of the utilization of a trace that the model reproduces */
static const double USUAL_PRICES[COSTS] = {0.45, 0.14, 0.0015}; /* in requests of libc's */
static const double PULL = 0.3;                                 /* towards those, in traces */

static const double TIE_BREAKER = 0.01; /* off the ends of a scale, no trace changes the points */

/* The shares of a gain or a loss by which the model may err, and the largest factor. */
static const double UTIL_DOUBT = 0.2;
static const double SPEED_DOUBT = 0.35;
static const double LARGEST_ERROR = 1.4;

/* Where realloc keeps moving large blocks, chance alone can cut utilization to this share. */
static const double BAD_LUCK = 0.8;

static double util_with(const struct estimator *estimator, size_t index, uint64_t heap_size)
{
    uint64_t allowance = estimator->summary->rules.heap_allowance;
    return (double)larger(estimator->samples[index].result->peak_payload, allowance) /
           (double)larger(larger(heap_size, allowance), 1);
}

bool is_reproduced(const struct estimator *estimator, size_t index)
{
    return fabs(util_with(estimator, index, estimator->forecasts[index].heap_size) -
                estimator->samples[index].result->util) <= TOLERANCE;
}

static double seconds_of(const double *prices, const struct forecast *forecast)
{
    double seconds = 0;
    for (int cost = 0; cost < COSTS; cost++)
        seconds += prices[cost] * forecast->costs[cost];
    return seconds;
}

/* Each price is scaled by how far off the traces are in which it matters, until that settles. */
static void fit_prices(struct estimator *estimator)
{
    enum { ROUNDS = 100 };
    double libc_kops = estimator->summary->score.mean_libc_kops;
    double unit = libc_kops > 0 ? 1 / (1000 * libc_kops) : 1;
    double *prices = estimator->prices;
    for (int cost = 0; cost < COSTS; cost++)
        prices[cost] = unit * USUAL_PRICES[cost];
    for (int round = 0; round < ROUNDS * COSTS; round++) {
        int cost = round % COSTS;
        double logs = PULL * log(unit * USUAL_PRICES[cost] / prices[cost]);
        double weight = PULL;
        for (size_t i = 0; i < estimator->count; i++) {
            double seconds = seconds_of(prices, &estimator->forecasts[i]);
            double share = prices[cost] * estimator->forecasts[i].costs[cost] / seconds;
            if (estimator->samples[i].result->seconds > 0) {
                logs += share * log(estimator->samples[i].result->seconds / seconds);
                weight += share;
            }
        }
        prices[cost] *= exp(logs / weight);
    }
}

void estimator_open(struct estimator *estimator, const struct design *design)
{
    estimator->forecasts = new_array(estimator->count, sizeof *estimator->forecasts);
    for (size_t i = 0; i < estimator->count; i++)
        estimator->forecasts[i] =
            play_model(design, &estimator->samples[i], estimator->samples[i].result->ops);
    fit_prices(estimator);
}

/* What a trace's time is off by goes to its largest costs, so that the error goes when they do. */
static double speedup_of(const struct estimator *estimator, size_t index,
                         const struct forecast *changed)
{
    enum { ROUNDS = 4 };
    const struct forecast *old = &estimator->forecasts[index];
    double real = estimator->samples[index].result->seconds;
    double prices[COSTS];
    memcpy(prices, estimator->prices, sizeof prices);
    for (int round = 0; round < ROUNDS && real > 0; round++) {
        double seconds = seconds_of(prices, old);
        for (int cost = 0; cost < COSTS; cost++)
            prices[cost] *= pow(real / seconds, prices[cost] * old->costs[cost] / seconds);
    }
    return seconds_of(prices, old) / seconds_of(prices, changed);
}

/* A factor above 1 is a gain. */
static double doubted(double factor, double doubt)
{
    return factor / fmin(exp(doubt * fabs(log(factor))), LARGEST_ERROR);
}

static bool keeps_moving_large_blocks(const struct forecast *forecast)
{
    enum { LARGE_SHARE = 20 }; /* of the heap, as one in so many */
    return forecast->costs[COST_COPIED] > (double)forecast->heap_size &&
           forecast->largest_copy > forecast->heap_size / LARGE_SHARE;
}

/* The model only gives ratios, so that its errors cancel. */
static struct result changed_result(const struct estimator *estimator, size_t index,
                                    const struct forecast *changed, bool is_cautious)
{
    const struct forecast *old = &estimator->forecasts[index];
    struct result result = *estimator->samples[index].result;
    result.seconds /= doubted(speedup_of(estimator, index, changed), is_cautious ? SPEED_DOUBT : 0);
    if (!is_reproduced(estimator, index))
        return result;
    double gain = util_with(estimator, index, changed->heap_size) /
                  util_with(estimator, index, old->heap_size);
    if (is_cautious)
        gain = keeps_moving_large_blocks(changed) ? BAD_LUCK * fmin(gain, 1)
                                                  : doubted(gain, UTIL_DOUBT);
    result.util = fmin(result.util * gain, fmax(result.util, result.util_limit));
    result.steady_util = fmin(result.steady_util * gain, 1);
    if (changed->heap_size > larger(estimator->heap_limit, old->heap_size))
        result.verdict = VERDICT_FAILED;
    return result;
}

static struct score score_of(const struct summary *summary, const struct result *results)
{
    return score_results(results, summary->count, &summary->rules);
}

static void find_shares(const struct estimator *estimator, struct result *results,
                        struct trace_estimate *traces)
{
    const struct summary *summary = estimator->summary;
    struct score all = score_of(summary, results);
    for (size_t i = 0; i < estimator->count; i++) {
        const struct result *old = estimator->samples[i].result;
        struct result changed = results[old - summary->results];
        results[old - summary->results] = *old;
        struct score others = score_of(summary, results);
        results[old - summary->results] = changed;
        traces[i].util_share =
            all.util_points - others.util_points + TIE_BREAKER * (all.util - others.util);
        traces[i].speed_share = all.speed_points - others.speed_points;
        if (others.mean_kops > 0)
            traces[i].speed_share += TIE_BREAKER * log(all.mean_kops / others.mean_kops);
    }
}

struct estimate estimate_design(const struct estimator *estimator, const struct design *design,
                                struct trace_estimate *traces)
{
    const struct summary *summary = estimator->summary;
    struct result *likely = copy_array(summary->results, summary->count, sizeof *likely);
    struct result *cautious = copy_array(summary->results, summary->count, sizeof *cautious);
    for (size_t i = 0; i < estimator->count; i++) {
        const struct sample *sample = &estimator->samples[i];
        struct forecast changed = play_model(design, sample, sample->result->ops);
        likely[sample->result - summary->results] = changed_result(estimator, i, &changed, false);
        cautious[sample->result - summary->results] = changed_result(estimator, i, &changed, true);
        memcpy(traces[i].costs, changed.costs, sizeof changed.costs);
    }
    find_shares(estimator, likely, traces);
    const struct score *before = &summary->score;
    struct score after = score_of(summary, likely);
    struct estimate estimate = {
        after.index - before->index, after.speed_points - before->speed_points,
        score_of(summary, cautious).index - before->index, after.util - before->util,
        before->mean_kops > 0 ? after.mean_kops / before->mean_kops : 1};
    free(likely);
    free(cautious);
    return estimate;
}
