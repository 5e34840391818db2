#include "suspects.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/files.h"

enum { NEARBY = 3 };               /* lines that are read along with the one named */
static const float LIKELY = 0.02F; /* the least chance that earns a place behind another suspect */
static const float CLEARLY_MORE = 2, OFTEN = 0.3F; /* for the share of a call's runs that fail */

static bool is_candidate(const struct clues *clues)
{
    struct range tokens = clues->statement->tokens;
    return clues->has_run && tokens.first < tokens.end && !strstr(tokens.first->text, "print");
}

static void write_clues(const struct ranking *ranking)
{
    const char *path = getenv(CLUES_VARIABLE);
    FILE *file = path && !is_file(path) ? fopen(path, "w") : NULL;
    for (const struct clues *it = ranking->clues; file && it < ranking->clues + ranking->count;
         it++) {
        if (!is_candidate(it))
            continue;
        fprintf(file, "%u", it->statement->number);
        for (size_t clue = 0; clue < CLUES; clue++)
            fprintf(file, " %.3g", it->of[clue]);
        fputc('\n', file);
    }
    if (file)
        fclose(file);
}

struct ranking rank_statements(const struct scan *scans, size_t count)
{
    size_t statements = scans->path.map->statement_count;
    struct ranking ranking = {gather_clues(scans, count), new_array(statements, sizeof(float)),
                              statements};
    float total = 0;
    for (size_t i = 0; i < statements; i++) {
        float score = 0;
        for (size_t clue = 0; clue < CLUES; clue++)
            score += CLUE_WEIGHTS[clue] * ranking.clues[i].of[clue];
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

bool are_near(const struct statement *a, const struct statement *b)
{
    return a->source == b->source && a->number - b->number + NEARBY <= 2 * NEARBY;
}

bool is_covered(const struct suspects *suspects, const struct statement *statement)
{
    for (size_t i = 0; i < suspects->count; i++)
        if (are_near(suspects->list[i].statement, statement))
            return true;
    return false;
}

void add_likely(struct suspects *suspects, const struct ranking *ranking)
{
    bool has_told = suspects->list->deed == DEED_TELLS; /* one such count is enough */
    for (size_t turn = suspects->count; turn < MAX_SUSPECTS; turn++) {
        struct suspect best = {0};
        float most = suspects->count > 0 ? LIKELY : 0;
        for (size_t i = 0; i < ranking->count; i++) {
            const struct suspect *suspect = &ranking->clues[i].suspect;
            if (ranking->chances[i] > most && suspect->statement &&
                !is_covered(suspects, suspect->statement) &&
                (suspect->deed != DEED_TELLS || !has_told)) {
                best = *suspect;
                most = ranking->chances[i];
            }
        }
        add_suspect(suspects, best);
        has_told |= best.deed == DEED_TELLS;
    }
}

static float share_that_failed(const struct clues *clues)
{
    return (float)clues->record.second_number / (float)(clues->record.number + 1);
}

void add_telling_caller(struct suspects *suspects, const struct ranking *ranking,
                        const struct visit *visit)
{
    const struct clues *best = NULL;
    float least = visit ? share_that_failed(&ranking->clues[visit->statement->index]) : 0;
    for (; visit; visit = visit->caller) {
        const struct clues *clues = &ranking->clues[visit->statement->index];
        if (share_that_failed(clues) > fmaxf(CLEARLY_MORE * least, OFTEN)) {
            best = clues;
            least = share_that_failed(clues);
        }
    }
    if (best)
        add_suspect(suspects, best->record);
}
