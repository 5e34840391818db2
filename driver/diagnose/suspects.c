#include "suspects.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/files.h"
#include "driver/support/support.h"

enum { NEARBY = 3 };                        /* lines that are read along with the one named */
static const float NEIGHBOURS_SHARE = 0.7F; /* of their chances, which a line gains */

static bool is_candidate(const struct clues *clues)
{
    struct range tokens = clues->statement->tokens;
    bool has_clue = clues->of[CLUE_RAN] > 0;
    for (size_t clue = 0; clue < CLUE_TELLING; clue++)
        has_clue |= clues->of[clue] > 0;
    return has_clue && tokens.first < tokens.end && !strstr(tokens.first->text, "print");
}

static void write_clues(const struct ranking *ranking)
{
    const char *path = getenv(CLUES_VARIABLE);
    FILE *file = path && !is_file(path) ? fopen(path, "w") : NULL;
    for (const struct clues *it = ranking->clues; file && it < ranking->clues + ranking->count;
         it++) {
        if (!is_candidate(it))
            continue;
        fprintf(file, "%d %u", (int)ranking->situation, it->statement->number);
        for (size_t clue = 0; clue < CLUES; clue++)
            fprintf(file, " %.3g", it->of[clue]);
        fputc('\n', file);
    }
    if (file)
        fclose(file);
}

struct ranking rank_statements(const struct scan *scans, size_t count, const struct layout *layout)
{
    size_t statements = scans->path.map->statement_count;
    struct ranking ranking = {gather_clues(scans, count, layout),
                              new_array(statements, sizeof(float)), statements,
                              situation_of(scans->cause->kind)};
    float total = 0;
    for (size_t i = 0; i < statements; i++) {
        float score = 0;
        for (size_t clue = 0; clue < CLUES; clue++)
            score += (float)CLUE_TENTHS[clue][ranking.situation] / 10 * ranking.clues[i].of[clue];
        ranking.chances[i] = is_candidate(&ranking.clues[i]) ? expf(score) : 0;
        total += ranking.chances[i];
    }
    for (size_t i = 0; i < statements && total > 0; i++)
        ranking.chances[i] /= total;
    write_clues(&ranking);
    return ranking;
}

void ranking_free(struct ranking *ranking)
{
    free(ranking->clues);
    free(ranking->chances);
}

static bool are_near(const struct statement *a, const struct statement *b)
{
    return a->source == b->source && a->number - b->number + NEARBY <= 2 * NEARBY;
}

/* What it did itself says most. Of the rest, what weighs most. */
static struct fact best_fact(const struct ranking *ranking, const struct clues *clues)
{
    struct fact best = clues->facts[CLUE_TELLING];
    float most = best.statement ? 0.2F : -INFINITY;
    for (size_t clue = 0; clue < CLUE_TELLING; clue++) {
        const struct fact *fact = &clues->facts[clue];
        float worth = clues->of[clue] * (1 + (float)CLUE_TENTHS[clue][ranking->situation] / 40) +
                      (fact->link ? 0 : 1.0F);
        if (fact->statement && worth > most) {
            best = *fact;
            most = worth;
        }
    }
    return clues->facts[CLUE_WARNED].statement ? clues->facts[CLUE_WARNED] : best;
}

void add_likely(struct suspects *suspects, const struct ranking *ranking, float least)
{
    float *chances = new_array(ranking->count, sizeof *chances);
    for (size_t named = SIZE_MAX; named != suspects->count && suspects->count < MAX_SUSPECTS;) {
        named = suspects->count;
        for (size_t i = 0; i < ranking->count; i++) {
            chances[i] = ranking->chances[i];
            for (size_t j = 0; j < named; j++)
                chances[i] *= !are_near(ranking->clues[i].statement, suspects->list[j].statement);
        }
        struct fact best = {0};
        float most = named > 0 ? least : 0;
        for (size_t i = 0; i < ranking->count; i++) {
            const struct clues *clues = &ranking->clues[i];
            float worth = (1 - NEIGHBOURS_SHARE) * chances[i];
            for (size_t j = 0; chances[i] > 0 && j < ranking->count; j++)
                if (are_near(clues->statement, ranking->clues[j].statement))
                    worth += NEIGHBOURS_SHARE * chances[j];
            if (worth > most && best_fact(ranking, clues).statement) {
                best = best_fact(ranking, clues);
                most = worth;
            }
        }
        add_suspect(suspects, best);
    }
    free(chances);
}
