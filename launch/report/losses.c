#include "losses.h"

#include <stdlib.h>

#include "driver/support/support.h"

static const double FAR_FASTER = 1e-6; /* than any scale asks for */
static const double TIE_BREAKER = 1e-3;

struct loss loss_on(const struct summary *summary, const struct result *result)
{
    struct result *better = new_array(summary->count, sizeof *better);
    for (size_t i = 0; i < summary->count; i++) {
        better[i] = summary->results[i];
        if (better[i].verdict != VERDICT_VALID || (result && result != &summary->results[i]))
            continue;
        if (better[i].util < better[i].util_limit)
            better[i].util = better[i].util_limit;
        /* In a geometric mean, one trace could make up for all the others. */
        if (!result || better[i].seconds > better[i].libc_seconds)
            better[i].seconds = better[i].libc_seconds * (result ? 1 : FAR_FASTER);
    }
    struct score now = score_results(summary->results, summary->count, &summary->rules);
    struct score best = score_results(better, summary->count, &summary->rules);
    free(better);
    return (struct loss){best.util_points - now.util_points, best.speed_points - now.speed_points};
}

size_t find_costliest(const struct summary *summary, const struct result *costliest[2])
{
    double costs[2] = {0};
    size_t found = 0;
    for (const struct result *it = summary->results; it < summary->results + summary->count; it++) {
        if (it->verdict != VERDICT_VALID)
            continue;
        /* Below the foot of a scale, no one trace changes the points. */
        struct loss loss = loss_on(summary, it);
        double cost = loss.util + loss.speed + TIE_BREAKER * (it->util_limit - it->util);
        size_t place = found == 0 || cost > costs[0] ? 0 : found == 1 || cost > costs[1] ? 1 : 2;
        if (place == 0 && found > 0) {
            costliest[1] = costliest[0];
            costs[1] = costs[0];
        }
        if (place < 2) {
            costliest[place] = it;
            costs[place] = cost;
        }
        found += found < 2;
    }
    return found;
}
