#include "rounds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "driver/support/support.h"

static double *row_of(const struct rounds *rounds, size_t round)
{
    return rounds->samples + round * rounds->contenders;
}

static void shuffle_order(struct rounds *rounds)
{
    rounds->order = resize_array(rounds->order, rounds->contenders, sizeof *rounds->order);
    uint64_t state = rounds->count;
    for (size_t i = 0; i < rounds->contenders; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        size_t place = (size_t)(state >> 33) % (i + 1);
        rounds->order[i] = place < i ? rounds->order[place] : i;
        rounds->order[place] = i;
    }
}

void rounds_free(struct rounds *rounds)
{
    free(rounds->samples);
    free(rounds->order);
}

double *rounds_add(struct rounds *rounds)
{
    shuffle_order(rounds);
    size_t row_size = rounds->contenders * sizeof *rounds->samples;
    rounds->samples = resize_array(rounds->samples, ++rounds->count, row_size);
    return memset(row_of(rounds, rounds->count - 1), 0, row_size);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
    return values[(count - 1) / 2];
}

/* The geometric mean of a round's samples, over the contenders that took part to the end. */
static double pace_of(const struct rounds *rounds, size_t round)
{
    const double *last = row_of(rounds, rounds->count - 1);
    double logs = 0;
    double counted = 0;
    for (size_t i = 0; i < rounds->contenders; i++) {
        if (last[i] > 0) {
            logs += log(row_of(rounds, round)[i]);
            counted++;
        }
    }
    return counted > 0 ? exp(logs / counted) : 1;
}

void rounds_estimate(const struct rounds *rounds, double *seconds)
{
    double *values = new_array(rounds->count, sizeof *values);
    for (size_t round = 0; round < rounds->count; round++)
        values[round] = pace_of(rounds, round);
    double usual_pace = median(values, rounds->count);

    for (size_t i = 0; i < rounds->contenders; i++) {
        size_t taken = 0;
        for (; taken < rounds->count && row_of(rounds, taken)[i] > 0; taken++)
            values[taken] = row_of(rounds, taken)[i] / pace_of(rounds, taken);
        seconds[i] = usual_pace * median(values, taken);
    }
    free(values);
}
