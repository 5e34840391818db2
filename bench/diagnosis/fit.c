/*
 * For `make weights`: reads the clues that run has written, and prints inspect/diagnose/weights.c.
 * The weights make the lines near each mistake as likely as they can be. They are checked on one
 * allocator at a time that was left out, with all clues and without each of them.
 */
#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "inspect/diagnose/clues.h"

enum { ROUNDS = 150, MOST_LINES = 512, NEARBY = 3, NONE = -1 };

static const float PULL = 0.5F;    /* of each weight towards 0 */
static const float FLOOR = 0.005F; /* so that a few hopeless mistakes do not decide the weights */

struct mistake {
    int allocator, line, count;
    int lines[MOST_LINES];
    float clues[MOST_LINES][CLUES];
};

struct weights {
    float of[CLUES];
};

static struct mistake *mistakes;
static size_t mistake_count;

static void read_mistakes(void)
{
    for (char text[1024], *rest = NULL; fgets(text, sizeof text, stdin);) {
        if (starts_with(text, "case")) {
            mistakes = resize_array(mistakes, mistake_count + 1, sizeof *mistakes);
            mistakes[mistake_count].allocator = (int)strtol(text + 4, &rest, 10);
            mistakes[mistake_count].line = (int)strtol(rest, NULL, 10);
            mistakes[mistake_count++].count = 0;
            continue;
        }
        if (mistake_count == 0 || mistakes[mistake_count - 1].count == MOST_LINES)
            die("a mistake has no heading, or too many lines");
        struct mistake *mistake = &mistakes[mistake_count - 1];
        mistake->lines[mistake->count] = (int)strtol(text, &rest, 10);
        for (int clue = 0; clue < CLUES; clue++)
            mistake->clues[mistake->count][clue] = strtof(rest, &rest);
        mistake->count++;
    }
}

/* How much naming that line counts for. */
static float credit_of(const struct mistake *mistake, int index)
{
    int distance = abs(mistake->lines[index] - mistake->line);
    return distance > NEARBY ? 0 : 1 / (float)(1 + distance * distance);
}

/* Returns the credit to be expected. */
static float find_chances(const struct weights *weights, const struct mistake *mistake,
                          float *chances)
{
    float total = 0;
    float credit = 0;
    const int count = mistake->count;
    for (int i = 0; i < count; i++) {
        float score = 0;
        for (int clue = 0; clue < CLUES; clue++)
            score += weights->of[clue] * mistake->clues[i][clue];
        total += chances[i] = expf(score);
    }
    for (int i = 0; i < count; i++) {
        chances[i] /= total;
        credit += chances[i] * credit_of(mistake, i);
    }
    return credit;
}

/* Gradient ascent, with each weight's steps scaled by the slopes that it has had. */
static struct weights fit(int left_out, int dropped)
{
    struct weights weights = {{0}};
    struct weights squares = {{0}};
    for (int round = 0; round < ROUNDS; round++) {
        struct weights slopes = {{0}};
        for (const struct mistake *it = mistakes; it < mistakes + mistake_count; it++) {
            float chances[MOST_LINES] = {0};
            float credit = find_chances(&weights, it, chances);
            for (int i = 0; i < it->count && it->allocator != left_out; i++) {
                float pull = chances[i] * (credit_of(it, i) - credit) / (credit + FLOOR);
                for (int clue = 0; clue < CLUES; clue++)
                    slopes.of[clue] += pull * it->clues[i][clue];
            }
        }
        for (int clue = 0; clue < CLUES; clue++) {
            float slope = clue == dropped ? 0 : slopes.of[clue] - PULL * weights.of[clue];
            squares.of[clue] += slope * slope;
            weights.of[clue] += slope / sqrtf(squares.of[clue] + 1e-3F);
        }
    }
    return weights;
}

struct outcome {
    double log_credit, share_first; /* means, each by the weights from the other allocators */
};

static struct outcome check(int dropped)
{
    struct outcome outcome = {0, 0};
    struct weights weights = {{0}};
    for (const struct mistake *it = mistakes; it < mistakes + mistake_count; it++) {
        float chances[MOST_LINES] = {0};
        if (it == mistakes || it->allocator != it[-1].allocator)
            weights = fit(it->allocator, dropped);
        outcome.log_credit +=
            logf(find_chances(&weights, it, chances) + FLOOR) / (double)mistake_count;
        int best = 0;
        for (int i = 0; i < it->count; i++)
            best = chances[i] > chances[best] ? i : best;
        outcome.share_first += (it->count > 0 && credit_of(it, best) > 0) / (double)mistake_count;
    }
    return outcome;
}

int main(void)
{
    read_mistakes();
    if (mistake_count == 0)
        die("there are no mistakes to learn from");
    struct outcome all = check(NONE);
    struct weights weights = fit(NONE, NONE);
    printf("/*\n * `make weights` wrote this, from %zu mistakes. With each allocator left out in "
           "turn, %.0f%% were near\n"
           " * the likeliest line. Beside each weight is what its clue adds to the log of a "
           "mistake's chance\n"
           " * there. A clue that adds nothing should be removed.\n */\n"
           "#include \"clues.h\"\n\nconst float CLUE_WEIGHTS[CLUES] = {\n",
           mistake_count, 100 * all.share_first);
    for (int clue = 0; clue < CLUES; clue++)
        printf("    %+.1fF, /* %s %d: %+.3f */\n", weights.of[clue],
               clue < RANKED_DEEDS ? "deed" : "clue", clue,
               all.log_credit - check(clue).log_credit);
    puts("};");
    return 0;
}
