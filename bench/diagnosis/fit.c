/*
 * For `make weights`: reads the clues that run has written, and prints driver/diagnose/weights.c.
 * The weights make the lines near each mistake as likely as they can be. To stderr goes how well
 * they do on an allocator that was left out, with all clues and without each group of them.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/diagnose/clues.h"
#include "driver/support/support.h"

enum {
    ROUNDS = 60,
    MOST_ALLOCATORS = 32,
    MOST_CASES = 4096,
    MOST_LINES = 512,
    NEARBY = 3,
    SHARED = SITUATIONS
};
enum { GROUPS = RANKED_DEEDS + LINKS - 1 + CLUES - CLUE_TELLING, NO_GROUP = GROUPS };

/* How hard the weights are pulled to 0: those that all situations share, and their own. */
static const float PULL[] = {0.3F, 1.5F};

struct candidate {
    int line, count;
    struct {
        unsigned short clue;
        float value;
    } * clues;
};

struct mistake {
    int allocator, line, situation, count;
    struct candidate candidates[MOST_LINES];
};

typedef float weights[CLUES][SITUATIONS + 1];

static struct mistake mistakes[MOST_CASES];
static int mistake_count;

static void read_mistakes(void)
{
    for (char text[2048], *rest = NULL; fgets(text, sizeof text, stdin);) {
        if (starts_with(text, "case") && mistake_count < MOST_CASES) {
            mistakes[mistake_count].allocator = (int)strtol(text + 4, &rest, 10);
            mistakes[mistake_count++].line = (int)strtol(rest, NULL, 10);
            continue;
        }
        struct mistake *mistake = &mistakes[mistake_count - (mistake_count > 0)];
        if (mistake->count == MOST_LINES || mistake->allocator >= MOST_ALLOCATORS)
            die("too many lines or allocators");
        struct candidate *it = &mistake->candidates[mistake->count++];
        mistake->situation = (int)strtol(text, &rest, 10);
        it->line = (int)strtol(rest, &rest, 10);
        it->clues = new_array(CLUES, sizeof *it->clues);
        for (unsigned short clue = 0; clue < CLUES; clue++) {
            it->clues[it->count].clue = clue;
            it->clues[it->count].value = strtof(rest, &rest);
            it->count += it->clues[it->count].value != 0;
        }
    }
}

/* The deeds come first, then the links but for none, and then the other clues. */
static bool is_in_group(int clue, int group)
{
    if (clue >= CLUE_TELLING)
        return group == RANKED_DEEDS + LINKS - 1 + clue - CLUE_TELLING;
    return group == clue / LINKS || (clue % LINKS > 0 && group == RANKED_DEEDS + clue % LINKS - 1);
}

/* Returns the chance of the mistake's own line, in which those near it have a part. */
static float find_chances(weights of, const struct mistake *mistake, float *chances, float *hits)
{
    float total = 0;
    float hit = 0;
    for (int i = 0; i < mistake->count; i++) {
        const struct candidate *it = &mistake->candidates[i];
        float score = 0;
        for (int j = 0; j < it->count; j++)
            score += it->clues[j].value *
                     (of[it->clues[j].clue][SHARED] + of[it->clues[j].clue][mistake->situation]);
        int distance = abs(it->line - mistake->line);
        total += chances[i] = expf(score);
        hit += hits[i] = distance > NEARBY ? 0 : chances[i] / (float)(1 + distance * distance);
    }
    for (int i = 0; i < mistake->count; i++) {
        chances[i] /= total;
        hits[i] = hit > 0 ? hits[i] / hit : chances[i];
    }
    return hit / total;
}

/* Gradient descent, with each weight's steps scaled by the slopes that it has had. */
static void fit(weights of, int left_out, int dropped)
{
    weights squares = {{0}};
    memset(of, 0, sizeof squares);
    for (int round = 0; round < ROUNDS; round++) {
        weights slopes = {{0}};
        for (const struct mistake *mistake = mistakes; mistake < mistakes + mistake_count;
             mistake++) {
            float chances[MOST_LINES];
            float hits[MOST_LINES];
            if (mistake->allocator == left_out)
                continue;
            find_chances(of, mistake, chances, hits);
            for (int i = 0; i < mistake->count; i++) {
                const struct candidate *it = &mistake->candidates[i];
                for (int j = 0; j < it->count; j++) {
                    slopes[it->clues[j].clue][SHARED] +=
                        (hits[i] - chances[i]) * it->clues[j].value;
                    slopes[it->clues[j].clue][mistake->situation] +=
                        (hits[i] - chances[i]) * it->clues[j].value;
                }
            }
        }
        for (int clue = 0; clue < CLUES; clue++) {
            for (int i = 0; i <= SHARED && !is_in_group(clue, dropped); i++) {
                float slope = slopes[clue][i] - PULL[i != SHARED] * of[clue][i];
                squares[clue][i] += slope * slope;
                of[clue][i] += 0.5F * slope / sqrtf(squares[clue][i] + 1e-3F);
            }
        }
    }
}

/* Returns the mean log of the chance that a mistake gets from the other allocators' weights. */
static double check(int dropped, double *share_first)
{
    double sum = 0;
    int fitted = -1;
    weights of = {{0}};
    *share_first = 0;
    for (const struct mistake *mistake = mistakes; mistake < mistakes + mistake_count; mistake++) {
        float chances[MOST_LINES];
        float hits[MOST_LINES];
        if (mistake->allocator != fitted)
            fit(of, fitted = mistake->allocator, dropped);
        sum += logf(find_chances(of, mistake, chances, hits) + 0.005F);
        int best = 0;
        for (int i = 0; i < mistake->count; i++)
            best = chances[i] > chances[best] ? i : best;
        *share_first += abs(mistake->candidates[best].line - mistake->line) <= NEARBY;
    }
    *share_first /= mistake_count;
    return sum / mistake_count;
}

static void print_weights(void)
{
    weights of;
    fit(of, -1, NO_GROUP);
    printf("/* `make weights` wrote this, from %d mistakes. A row is a clue, and a column a "
           "situation. */\n"
           "#include \"clues.h\"\n\n/* clang-format off */\nconst signed char "
           "CLUE_TENTHS[CLUES][SITUATIONS] = {",
           mistake_count);
    for (int clue = 0; clue < CLUES; clue++) {
        fputs(clue % 3 ? " {" : "\n    {", stdout);
        for (int i = 0; i < SITUATIONS; i++)
            printf("%3ld%s", lroundf(10 * (of[clue][SHARED] + of[clue][i])),
                   i + 1 < SITUATIONS ? ", " : "},");
    }
    puts("\n};");
}

int main(void)
{
    read_mistakes();
    if (mistake_count == 0)
        die("there are no mistakes to learn from");
    double first = 0;
    double all = check(NO_GROUP, &first);
    fprintf(
        stderr,
        "Of %d mistakes in allocators left out, %.0f%% are near the likeliest line.\n"
        "What each group of clues adds to the log of their chance; remove one that adds nothing:\n",
        mistake_count, 100 * first);
    for (int group = 0; group < GROUPS && !getenv("QUICK"); group++) {
        int link = group - RANKED_DEEDS + 1;
        fprintf(stderr, "  enum %s %2d: %+.3f\n",
                link < 1       ? "deed    "
                : link < LINKS ? "relation"
                               : "clue    ",
                link < 1       ? group
                : link < LINKS ? link
                               : CLUE_TELLING + link - LINKS,
                all - check(group, &first));
    }
    print_weights();
    return 0;
}
