#include "suspects.h"

#include <math.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/support/files.h"

enum { NEARBY = 3 };                        /* lines that are read along with the one named */
static const float NEIGHBOURS_SHARE = 0.7F; /* of their chances, which a line gains */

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

struct ranking rank_statements(const struct scan *scans, size_t count, const struct layout *layout)
{
    size_t statements = scans->path.map->statement_count;
    struct ranking ranking = {gather_clues(scans, count, layout),
                              new_array(statements, sizeof(float)), statements};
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

static bool are_near(const struct statement *a, const struct statement *b)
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

/* Many write `for (bp; ...)`, which does no harm, and a local that is really unset has its rule. */
static bool is_idle(const struct warning *warning, const struct statement *statement)
{
    return (statement->kind == STATEMENT_LOOP && strstr(warning->text, "no effect")) ||
           strstr(warning->text, "may be used");
}

void add_warned(struct suspects *suspects, const struct ranking *ranking,
                const struct warning *warnings, bool all)
{
    for (const struct warning *warning = warnings; warning && warning->file; warning++)
        for (const struct clues *it = ranking->clues; it < ranking->clues + ranking->count; it++)
            if ((all || ((it->of[CLUE_RAN] > 0 || it->suspect.statement) &&
                         !is_idle(warning, it->statement))) &&
                is_about(warning, it->statement->source) &&
                statement_at(it->statement->source, warning->line) == it->statement)
                add_suspect(suspects,
                            (struct suspect){it->statement, DEED_WARNED, .text = warning->text});
}

void add_likely(struct suspects *suspects, const struct ranking *ranking, float least)
{
    float *chances = new_array(ranking->count, sizeof *chances);
    for (size_t named = SIZE_MAX; named != suspects->count && suspects->count < MAX_SUSPECTS;) {
        named = suspects->count;
        for (size_t i = 0; i < ranking->count; i++)
            chances[i] =
                is_covered(suspects, ranking->clues[i].statement) ? 0 : ranking->chances[i];
        struct suspect best = {0};
        float most = named > 0 ? least : 0;
        for (size_t i = 0; i < ranking->count; i++) {
            const struct clues *clues = &ranking->clues[i];
            float worth = (1 - NEIGHBOURS_SHARE) * chances[i];
            for (size_t j = 0; chances[i] > 0 && j < ranking->count; j++)
                if (are_near(clues->statement, ranking->clues[j].statement))
                    worth += NEIGHBOURS_SHARE * chances[j];
            if (worth > most && clues->suspect.statement) {
                best = clues->suspect;
                most = worth;
            }
        }
        add_suspect(suspects, best);
    }
    free(chances);
}
