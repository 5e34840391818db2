#include "score.h"

#include <math.h>

typedef bool weight_test(enum weight weight);

/* Weights apply unless they would leave nothing to score, as with one trace of weight 0. */
static bool weights_apply(const struct result *results, size_t count, weight_test *counts)
{
    for (size_t i = 0; i < count; i++)
        if (results[i].verdict == VERDICT_VALID && counts(results[i].weight))
            return true;
    return false;
}

static void sum_util(struct score *score, const struct result *results, size_t count, bool weighted)
{
    for (const struct result *result = results; result < results + count; result++) {
        if (result->verdict == VERDICT_VALID && (!weighted || counts_for_util(result->weight))) {
            score->util += result->util;
            score->steady_util += result->steady_util;
            score->util_traces++;
        }
    }
    if (score->util_traces == 0)
        return;
    score->util /= score->util_traces;
    score->steady_util /= score->util_traces;
}

static double points(struct ramp ramp, double value)
{
    double share = (value - ramp.low) / (ramp.high - ramp.low);
    return ramp.points * (share < 0 ? 0 : share > 1 ? 1 : share);
}

/* In Kops: a multiple of libc's speed, but no more than the reference if there is one. */
static struct ramp ramp_for_trace(const struct result *result, struct ramp ramp, double reference)
{
    double high = ramp.high * kops(result->ops, result->libc_seconds);
    return (struct ramp){ramp.points, 0, reference > 0 && reference < high ? reference : high};
}

static double mean_points(const struct result *results, size_t count, struct ramp ramp,
                          double reference)
{
    double sum = 0;
    double timed = 0;
    for (const struct result *result = results; result < results + count; result++) {
        if (result->seconds > 0) {
            sum +=
                points(ramp_for_trace(result, ramp, reference), kops(result->ops, result->seconds));
            timed++;
        }
    }
    return timed > 0 ? sum / timed : 0;
}

/* Of the traces' Kops. */
struct speed_sums {
    double seconds, logs, inverses;
};

static void add_speed(struct speed_sums *sums, double ops, double seconds)
{
    sums->seconds += seconds;
    sums->logs += log(kops(ops, seconds));
    sums->inverses += 1 / kops(ops, seconds);
}

static double mean_speed(struct speed_sums sums, const struct score *score,
                         enum speed_measure measure)
{
    if (measure == SPEED_VERSUS_LIBC || measure == SPEED_EACH_VERSUS_LIBC)
        return exp(sums.logs / score->speed_traces);
    return measure == SPEED_VERSUS_REFERENCE ? score->speed_traces / sums.inverses
                                             : kops(score->ops, sums.seconds);
}

static void sum_speed(struct score *score, const struct result *results, size_t count,
                      bool weighted, enum speed_measure measure)
{
    struct speed_sums own = {0};
    struct speed_sums libc = {0};
    for (const struct result *result = results; result < results + count; result++) {
        if (result->seconds > 0 && (!weighted || counts_for_speed(result->weight))) {
            score->ops += result->ops;
            score->work += result->work;
            add_speed(&own, result->ops, result->seconds);
            add_speed(&libc, result->ops, result->libc_seconds);
            score->speed_traces++;
        }
    }
    if (score->speed_traces == 0)
        return;
    score->seconds = own.seconds;
    score->libc_seconds = libc.seconds;
    score->versus_libc = exp((own.logs - libc.logs) / score->speed_traces);
    score->mean_kops = mean_speed(own, score, measure);
    score->mean_libc_kops = mean_speed(libc, score, measure);
    score->kops =
        measure == SPEED_VERSUS_REFERENCE ? score->mean_kops : kops(score->ops, score->seconds);
}

struct score score_results(const struct result *results, size_t count, const struct rules *rules)
{
    struct score score = {0};
    for (size_t i = 0; i < count; i++) {
        score.valid += results[i].verdict == VERDICT_VALID;
        score.failed += results[i].verdict == VERDICT_FAILED;
    }
    sum_util(&score, results, count,
             rules->uses_weights && weights_apply(results, count, counts_for_util));
    sum_speed(&score, results, count,
              rules->uses_weights && weights_apply(results, count, counts_for_speed),
              rules->speed_measure);
    if (score.failed > 0)
        return score;

    double speed =
        uses_reference(rules->speed_measure) ? score.kops / rules->reference_kops : score.kops;
    if (rules->speed_measure == SPEED_VERSUS_LIBC)
        speed = score.versus_libc;
    score.util_points = points(rules->util, score.util);
    score.steady_points = rules->steady_points * score.steady_util;
    score.speed_points = rules->speed_measure == SPEED_EACH_VERSUS_LIBC
                             ? mean_points(results, count, rules->speed, rules->reference_kops)
                             : points(rules->speed, speed);
    score.index = score.util_points + score.steady_points + score.speed_points;
    return score;
}

double final_score(const struct score *score)
{
    return fmax(0, score->index + score->trace_points - score->deduction);
}
