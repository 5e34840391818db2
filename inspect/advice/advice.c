#include "advice.h"

#include <math.h>
#include <stdlib.h>

#include "fitting.h"

static const double LEAST_GAIN = 1; /* points */
static const double LARGE_LOSS = 5;
static const double SYNERGY = 1.2;       /* of changes together, over the sum of their gains */
static const double SHARE_MENDED = 0.4;  /* of a measured loss, by a change that has no estimate */
static const double STEP_DOUBLINGS = 16; /* of the speed, that are worth all of its points */

/* One of each set makes room for another's gain, or makes up for its cost. */
static const change_set BUNDLES[] = {
    1 << CHANGE_REALLOC | 1 << CHANGE_GROWTH,
    1 << CHANGE_FREE_LIST | 1 << CHANGE_CLASSES,
    1 << CHANGE_SPLIT | 1 << CHANGE_MERGE,
    1 << CHANGE_FOOTERS | 1 << CHANGE_SMALLEST,
    1 << CHANGE_FIT | 1 << CHANGE_CLASSES,
    1 << CHANGE_REALLOC | 1 << CHANGE_CLASSES,
    1 << CHANGE_REUSE | 1 << CHANGE_SPLIT | 1 << CHANGE_MERGE,
    1 << CHANGE_REUSE | 1 << CHANGE_SPLIT | 1 << CHANGE_MERGE | 1 << CHANGE_FREE_LIST |
        1 << CHANGE_CLASSES,
};
enum { CANDIDATES = CHANGES + sizeof BUNDLES / sizeof *BUNDLES };

struct adviser {
    struct advice *advice;
    struct estimator estimator;
    struct design design;
    struct evidence *evidence;   /* for each sample */
    struct tip tips[CANDIDATES]; /* one for each change, and then for each bundle */
    double deadline;
};

static bool has_time(struct adviser *adviser)
{
    adviser->advice->is_late = monotonic_seconds() > adviser->deadline;
    return !adviser->advice->is_late;
}

/* Takes the traces with the largest shares, and spoils the shares. */
static void choose_traces(struct tip *tip, const struct adviser *adviser, double *shares)
{
    double most = 0;
    for (size_t place = 0; place < TIP_TRACES; place++) {
        size_t best = 0;
        for (size_t i = 0; i < adviser->estimator.count; i++)
            best = shares[i] > shares[best] ? i : best;
        most = fmax(most, shares[best]);
        if (shares[best] <= most / 5)
            return;
        tip->traces[place] = &adviser->estimator.samples[best];
        add_evidence(&tip->evidence, &adviser->evidence[best]);
        shares[best] = 0;
    }
}

static void find_reason(struct tip *tip, const struct adviser *adviser,
                        const struct trace_estimate *traces)
{
    const struct estimator *estimator = &adviser->estimator;
    double *shares = new_array(estimator->count, sizeof *shares);
    for (size_t i = 0; i < estimator->count; i++)
        shares[i] = tip->is_for_speed ? traces[i].speed_share : traces[i].util_share;
    choose_traces(tip, adviser, shares);
    free(shares);
    double copying_saved = 0;
    for (size_t place = 0; place < TIP_TRACES && tip->traces[place]; place++) {
        size_t i = (size_t)(tip->traces[place] - estimator->samples);
        const double *before = estimator->forecasts[i].costs;
        tip->visits_before += before[COST_VISITS];
        tip->visits_after += traces[i].costs[COST_VISITS];
        copying_saved += before[COST_COPIED] - traces[i].costs[COST_COPIED];
    }
    tip->saves_copying = copying_saved * estimator->prices[COST_COPIED] >
                         (tip->visits_before - tip->visits_after) * estimator->prices[COST_VISITS];
}

/* Below the foot of a scale, a change is worth what it gets nearer. But slots must earn. */
static void count_as_step(struct tip *tip, const struct summary *summary)
{
    const struct rules *rules = &summary->rules;
    double util = rules->util.points * tip->estimate.util / (rules->util.high - rules->util.low);
    double speed = rules->speed.points * log2(tip->estimate.speedup) / STEP_DOUBLINGS;
    util = summary->score.util_points > 0 ? 0 : util;
    speed = summary->score.speed_points > 0 ? 0 : speed;
    if (fmax(util, speed) < fmax(tip->worth, LEAST_GAIN) ||
        (tip->kind == TIP_NONE && has_change(tip->changes, CHANGE_SLOTS)))
        return;
    tip->worth = fmax(util, speed);
    if (tip->kind == TIP_NONE) {
        tip->kind = TIP_STEP;
        tip->is_for_speed = speed > util;
    }
}

/* The tip then says that it may lose. */
static bool is_worth_the_risk(const struct estimate *estimate)
{
    return estimate->points >= 2 * LEAST_GAIN && estimate->points + estimate->cautious_points >= 0;
}

static void weigh(struct tip *tip, const struct adviser *adviser)
{
    struct design design = adviser->design;
    const struct inspection *inspection = adviser->advice->inspection;
    if ((inspection->is_prescribed && has_change(tip->changes, CHANGE_GROWTH)) ||
        !make_changes(&design, tip->changes, inspection))
        return;
    struct trace_estimate *traces = new_array(adviser->estimator.count, sizeof *traces);
    struct estimate *estimate = &tip->estimate;
    *estimate = estimate_design(&adviser->estimator, &design, traces);
    if (has_change(tip->changes, CHANGE_STATICS)) {
        const struct score *score = &adviser->estimator.summary->score;
        estimate->points += score->index - final_score(score);
        estimate->cautious_points += score->index - final_score(score);
    }
    if (estimate->cautious_points >= 0 || is_worth_the_risk(estimate)) {
        tip->kind = estimate->points >= LEAST_GAIN ? TIP_GAIN : TIP_NONE;
        tip->worth = estimate->points;
        tip->is_for_speed = 3 * estimate->speed_points > 2 * estimate->points;
        count_as_step(tip, adviser->estimator.summary);
        find_reason(tip, adviser, traces);
    }
    free(traces);
}

static bool pays_only_together(const struct adviser *adviser, const struct tip *bundle)
{
    double apart = 0;
    unsigned possible = 0;
    for (enum change change = CHANGE_REUSE; change < CHANGES; change++) {
        if (has_change(bundle->changes, change)) {
            apart += adviser->tips[change].worth;
            possible += adviser->tips[change].estimate.speedup > 0;
        }
    }
    for (const struct tip *lesser = adviser->tips + CHANGES; lesser < bundle; lesser++)
        if ((lesser->changes & ~bundle->changes) == 0)
            apart = fmax(apart, lesser->worth);
    return bundle->worth >= (possible > 1 ? SYNERGY : 1) * apart + LEAST_GAIN;
}

/* Whether a test shows that the change is missing, and the trace that it matters. */
static bool is_cause(change_set changes, const struct evidence *seen,
                     const struct inspection *inspection)
{
    const bool *habits = inspection->habits;
    bool is_textbook = habits[HABIT_REUSES] && !habits[HABIT_ROUNDS_LARGE];
    bool has_holes = is_textbook && seen_share(seen, SEEN_UNUSED, SEEN_HEAP) > 0.2;
    bool misses_holes = has_holes && seen_share(seen, SEEN_MISSED_HOLES, SEEN_GROWTHS) > 0.05;
    switch (changes) {
    case 1 << CHANGE_REALLOC:
        return has_holes && !resizes_in_place(inspection) &&
               seen_share(seen, SEEN_NEEDLESS_MOVES, SEEN_REQUESTS) > 0.02;
    case 1 << CHANGE_SPLIT:
        return misses_holes && !habits[HABIT_SPLITS];
    case 1 << CHANGE_MERGE:
        return misses_holes && !merges_both_ways(inspection);
    case 1 << CHANGE_FOOTERS:
        return inspection->footer > 0 && seen_share(seen, SEEN_TAGS, SEEN_HEAP) > 0.2;
    case 1 << CHANGE_CLASSES:
        return !walks_used_blocks(inspection) && walks_small_holes(inspection);
    case 1 << CHANGE_FREE_LIST | 1 << CHANGE_CLASSES:
        return walks_used_blocks(inspection);
    default:
        return false;
    }
}

/* Where there is no estimate, what is lost on the traces that show the cause stands in for one. */
static void count_as_cause(struct tip *tip, const struct adviser *adviser)
{
    const struct advice *advice = adviser->advice;
    const struct estimator *estimator = &adviser->estimator;
    struct tip cause = {tip->changes, TIP_CAUSE,
                        .is_for_speed = has_change(tip->changes, CHANGE_CLASSES)};
    double *shares = new_array(estimator->count, sizeof *shares);
    double all = 0;
    for (size_t i = 0; i < estimator->count; i++) {
        const struct result *result = estimator->samples[i].result;
        double share =
            cause.is_for_speed ? result->seconds : fmax(result->util_limit - result->util, 0);
        bool is_estimated =
            advice->has_model && (cause.is_for_speed || is_reproduced(estimator, i));
        all += share;
        if (!is_estimated && is_cause(tip->changes, &adviser->evidence[i], advice->inspection))
            cause.worth += shares[i] = share;
    }
    if (cause.worth > 0)
        cause.worth *=
            SHARE_MENDED * (cause.is_for_speed ? advice->loss.speed : advice->loss.util) / all;
    choose_traces(&cause, adviser, shares);
    free(shares);
    if (tip->kind != TIP_NONE && cause.worth <= tip->worth)
        tip->worth += cause.worth;
    else if (cause.worth >= LEAST_GAIN && tip->estimate.points > -cause.worth / 2)
        *tip = cause;
}

static int by_worth_for_effort(const void *a, const void *b)
{
    const struct tip *first = a;
    const struct tip *second = b;
    double lead =
        first->worth / hours_for(first->changes) - second->worth / hours_for(second->changes);
    return lead != 0 ? (lead < 0 ? 1 : -1) : (int)first->changes - (int)second->changes;
}

/* A tip is left out if an earlier one includes it. The most valuable always gets a place. */
static void choose_tips(struct advice *advice, struct tip *tips)
{
    qsort(tips, CANDIDATES, sizeof *tips, by_worth_for_effort);
    double most = 0;
    for (const struct tip *tip = tips; tip < tips + CANDIDATES; tip++) {
        bool is_included = false;
        for (size_t i = 0; i < advice->tip_count; i++)
            is_included |= (tip->changes & ~advice->tips[i].changes) == 0;
        if (tip->kind == TIP_NONE || is_included ||
            (advice->tip_count == MOST_TIPS && tip->worth <= most))
            continue;
        advice->tip_count += advice->tip_count < MOST_TIPS;
        advice->tips[advice->tip_count - 1] = *tip;
        most = fmax(most, tip->worth);
    }
}

/* The most that one tip is worth on that scale. Steps count only if that is wanted. */
static double most_on_scale(const struct tip *tips, bool is_speed, bool with_steps)
{
    double most = 0;
    for (const struct tip *tip = tips; tip < tips + CANDIDATES; tip++) {
        double speed = tip->estimate.speed_points;
        if (tip->kind == TIP_GAIN)
            most = fmax(most, is_speed ? speed : tip->estimate.points - speed);
        else if (tip->is_for_speed == is_speed &&
                 (tip->kind == TIP_CAUSE || (with_steps && tip->kind == TIP_STEP)))
            most = fmax(most, tip->worth);
    }
    return most;
}

/* A risk is only worth taking for more than any safe change gains. */
static void review_risks(struct tip *tips)
{
    double safe = 0;
    for (const struct tip *tip = tips; tip < tips + CANDIDATES; tip++)
        if (tip->kind == TIP_GAIN && tip->estimate.cautious_points >= 0)
            safe = fmax(safe, tip->estimate.points);
    for (struct tip *tip = tips; tip < tips + CANDIDATES; tip++)
        if (tip->kind == TIP_GAIN && tip->estimate.cautious_points < 0 &&
            tip->estimate.points <= safe)
            tip->kind = TIP_NONE;
}

static void review_scales(struct advice *advice, struct tip *tips)
{
    for (struct tip *tip = tips; tip < tips + CANDIDATES; tip++)
        if (tip->kind == TIP_STEP && most_on_scale(tips, tip->is_for_speed, false) >= tip->worth)
            tip->kind = TIP_NONE;
    advice->misses_speed = advice->loss.speed > LARGE_LOSS + 5 * most_on_scale(tips, true, true);
    advice->misses_util = advice->loss.util > LARGE_LOSS + 5 * most_on_scale(tips, false, true);
}

static void find_model(struct adviser *adviser)
{
    struct advice *advice = adviser->advice;
    struct estimator *estimator = &adviser->estimator;
    /* The model has no such rounding, so it could only match by chance. */
    if (!advice->inspection->was_measured || advice->inspection->habits[HABIT_ROUNDS_LARGE])
        return;
    progress_show("fitting a model");
    adviser->design =
        fit_design(advice->inspection, estimator->samples, estimator->count, adviser->deadline);
    if (!has_time(adviser))
        return;
    estimator_open(estimator, &adviser->design);
    for (size_t i = 0; i < estimator->count; i++)
        if (!is_reproduced(estimator, i))
            words_add(&advice->unmodelled, "%s", estimator->samples[i].result->name);
    advice->has_model = 3 * advice->unmodelled.count <= estimator->count;
}

void advise(struct advice *advice, const struct summary *summary, const struct sample *samples,
            size_t count, const struct inspection *inspection, const struct check_plan *plan,
            double deadline)
{
    *advice =
        (struct advice){inspection, loss_on(summary, NULL), .deduction = summary->score.deduction};
    struct adviser adviser = {advice,
                              {summary, samples, count, .heap_limit = plan->heap_limit},
                              .evidence = new_array(count, sizeof(struct evidence)),
                              .deadline = deadline};
    for (size_t i = 0; i < count && has_time(&adviser); i++)
        adviser.evidence[i] =
            gather_evidence(&samples[i], plan->allocator->alignment, &inspection->design);
    find_model(&adviser);
    for (size_t i = 0; i < count; i++) {
        add_evidence(&advice->all, &adviser.evidence[i]);
        if (!advice->has_model || !is_reproduced(&adviser.estimator, i))
            add_evidence(&advice->measured, &adviser.evidence[i]);
    }
    progress_show("trying changes in the model");
    for (size_t i = 0; i < CANDIDATES; i++) {
        struct tip *tip = &adviser.tips[i];
        tip->changes = i < CHANGES ? 1U << i : BUNDLES[i - CHANGES];
        if (advice->has_model && has_time(&adviser))
            weigh(tip, &adviser);
        if (i >= CHANGES && !pays_only_together(&adviser, tip))
            tip->kind = TIP_NONE;
    }
    review_risks(adviser.tips);
    for (size_t i = 0; i < CANDIDATES; i++)
        count_as_cause(&adviser.tips[i], &adviser);
    if (!advice->has_model && advice->deduction >= LEAST_GAIN)
        adviser.tips[CHANGE_STATICS] =
            (struct tip){1 << CHANGE_STATICS, TIP_CAUSE, .worth = advice->deduction};
    review_scales(advice, adviser.tips);
    choose_tips(advice, adviser.tips);
    progress_clear();
    free(adviser.estimator.forecasts);
    free(adviser.evidence);
}
