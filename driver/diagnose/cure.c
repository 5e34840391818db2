#include "cure.h"

#include <stdlib.h>

#include "driver/build/manifest.h"
#include "driver/support/files.h"
#include "driver/support/support.h"
#include "edited_source.h"

enum {
    MOST_EDITS = 400,
    MOST_CHOICES = 1000, /* in the edited file, for the compiler's sake */
    FINALISTS = 30,
    FIRST_BRANCHES = 30000000,
    FINAL_BRANCHES = 40000000,
    SPARE_HEAP = 1 << 20,
};

struct trial {
    const struct scan *scans;
    size_t scan_count;
    const struct code_map *map;
    struct edits edits;
    uint32_t first_number;
    bool *has_run; /* by statement */
    struct session session;
};

static void count_use(void *context, const struct statement *macro, unsigned depth)
{
    (void)depth;
    ((unsigned *)context)[macro->index]++;
}

/* Only the first source is edited, and of that only what ran before the failure. */
static void choose_edits(struct trial *trial, const struct ranking *ranking)
{
    const struct source_file *source = trial->map->sources[0];
    unsigned *uses = new_array(ranking->count, sizeof *uses);
    for (const struct scan *scan = trial->scans; scan < trial->scans + trial->scan_count; scan++)
        for (size_t i = 0; i < scan->path.count; i++)
            trial->has_run[scan->path.visits[i].statement->index] = true;
    for (const struct statement *it = source->statements;
         it < source->statements + source->statement_count; it++) {
        trial->has_run[it->index] |=
            it->parent && it->line.end <= it->parent->line.end && trial->has_run[it->parent->index];
        if (trial->has_run[it->index])
            visit_macros(trial->map, it->tokens, count_use, uses);
    }
    bool *is_done = new_array(ranking->count, sizeof *is_done);
    for (size_t choices = 0; trial->edits.count < MOST_EDITS;) {
        const struct statement *best = NULL;
        for (const struct statement *it = source->statements;
             it < source->statements + source->statement_count; it++)
            if (!is_done[it->index] &&
                ranking->chances[it->index] > (best ? ranking->chances[best->index] : 0))
                best = it;
        if (!best)
            break;
        size_t known = trial->edits.count;
        for (const struct statement *it = best;
             it == best || (it < source->statements + source->statement_count &&
                            it->parent == best && it->line.end <= best->line.end);
             it++) {
            if (!is_done[it->index] && choices + 4 * uses[it->index] < MOST_CHOICES)
                add_edits(&trial->edits, trial->map, it);
            is_done[it->index] = true;
        }
        choices += (trial->edits.count - known) * larger(uses[best->index], 1);
    }
    free(is_done);
    free(uses);
}

/* The numbers depend on the edits, so that a build of others, made at the same time, runs none. */
static bool build_edits(struct trial *trial, const struct check_plan *plan)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < trial->edits.count; i++)
        digest = digest_text(digest + trial->edits.list[i].statement->index,
                             trial->edits.list[i].text ? trial->edits.list[i].text : "");
    trial->first_number = (uint32_t)(digest % 1000000 * 1000 + 1);
    char *folder = folder_of(trial->map->program);
    char *inner = path_in(folder, "edited");
    char *path = path_in(inner, base_name(trial->map->sources[0]->text.path));
    bool is_ready = make_folders(inner);
    if (is_ready)
        write_edited_source(path, trial->map, &trial->edits, trial->first_number, trial->has_run);
    is_ready = is_ready && !session_open(&trial->session, plan, path);
    free(folder);
    free(inner);
    free(path);
    /* An edit that asks for far more memory is no cure, and would be slow to try. */
    uint64_t most = 0;
    for (const struct scan *scan = trial->scans; scan < trial->scans + trial->scan_count; scan++)
        most = larger(most,
                      larger(scan->run->record.usage.charged, scan->run->record.failure.heap_size));
    if (is_ready && plan->subject->interface->memory == MEMORY_BREAK)
        trial->session.tape->heap_limit = smaller(plan->heap_limit, 4 * most + SPARE_HEAP);
    return is_ready;
}

static const struct tape_run *order(struct trial *trial, const struct scan *scan, size_t edit,
                                    uint32_t mark)
{
    const struct tape_run *model = scan->run;
    struct trace trace = {(struct request *)trial->map->tape->requests + model->first_request,
                          .block_count = model->block_count};
    struct tape_run *run =
        session_order(&trial->session, &trace, model->request_count, model->focus);
    if (run) {
        run->detail = DETAIL_NONE;
        run->level = model->level;
        run->edit = trial->first_number + (uint32_t)edit;
        run->mark = mark;
    }
    return run;
}

/* An edit that only keeps the faulty code from running is no cure. */
static bool keeps_path(const struct trial *trial, uint32_t mark)
{
    for (const struct scan *scan = trial->scans; scan < trial->scans + trial->scan_count; scan++)
        for (const struct visit *visit = scan->path.visits;
             visit < scan->path.visits + scan->path.count; visit++) {
            const struct statement *statement = visit->statement;
            if (scan > trial->scans && scan->cause &&
                visit->first_event >= scan->cause->step.end_event)
                break;
            if (statement->source == trial->map->sources[0] && statement->kind == STATEMENT_PLAIN &&
                (find_token(statement->tokens, "=") || find_token(statement->tokens, ",")) &&
                !strstr(statement->tokens.first->text, "print") &&
                !(trial->session.tape->marks[statement->index % MAX_MARKS] & mark))
                return false;
        }
    return true;
}

static struct fact describe(const struct edit *edit, uint64_t passes, struct words *texts)
{
    char *old = tokens_as_text(edit->old, NULL);
    if (edit->text)
        words_add(texts, "`%s` in place of `%s`", edit->text, old);
    else
        words_add(texts, "this line after line %u", edit->statement->next->number);
    free(old);
    return (struct fact){edit->statement, DEED_CURES, passes,
                         .text = texts->items[texts->count - 1]};
}

/* Every edit gets the short trace, and the likeliest that pass it get all the others. */
static struct suspects try_edits(struct trial *trial, struct words *texts)
{
    struct tape *tape = trial->session.tape;
    struct suspects cures = {.count = 0};
    size_t finalists[FINALISTS];
    size_t count = 0;
    for (size_t i = 0; i < trial->edits.count; i++)
        order(trial, trial->scans, i, 0);
    if (!session_play(&trial->session, FIRST_BRANCHES))
        return cures;
    for (int far = 0; far < 2; far++)
        for (size_t i = 0; i < tape->run_count && count < FINALISTS; i++)
            if (has_passed(&tape->runs[i]) && trial->edits.list[i].is_far == far)
                finalists[count++] = i;
    if (getenv("DBG"))
        fprintf(stderr, "DBG edits %zu finalists %zu left %lu\n", trial->edits.count, count,
                (unsigned long)tape->branches_left);
    tape->run_count = tape->request_count = 0;
    for (size_t i = 0; i < count; i++)
        for (size_t scan = trial->scan_count; scan-- > 0;)
            if (!order(trial, &trial->scans[scan < 2 ? 1 - scan : scan], finalists[i], 1U << i))
                count = i;
    if (count == 0 || !session_play(&trial->session, FINAL_BRANCHES))
        return cures;
    for (size_t i = 0; i < count; i++) {
        const struct tape_run *last = &tape->runs[(i + 1) * trial->scan_count - 1];
        if (getenv("DBG")) {
            size_t n = 0, before = 0, heap = 0, lost = 0, reached = 0, ran = 0, inner = 0,
                   inner_all = 0;
            for (size_t k = 0; k < 24; k++) {
                const struct tape_run *r = last - 25 + k;
                n += has_passed(r);
                before += has_passed(trial->scans[25 - k].run);
                heap += r->record.usage.charged;
            }
            const struct source_file *src = trial->map->sources[0];
            const struct statement *ed = trial->edits.list[finalists[i]].statement;
            for (const struct statement *it = src->statements;
                 it < src->statements + src->statement_count; it++) {
                bool m = tape->marks[it->index] >> i & 1;
                if (it->kind == STATEMENT_MACRO || it->tokens.first == it->tokens.end)
                    continue;
                reached += m;
                ran += trial->has_run[it->index];
                lost += trial->has_run[it->index] && !m && it->kind == STATEMENT_PLAIN;
                if (it->routine == ed->routine && it->kind != STATEMENT_JUMP) {
                    inner += m;
                    inner_all++;
                }
            }
            fprintf(stderr,
                    "DBGF %u far %d n %zu before %zu orig %d heap %zu keeps %d lost %zu reached "
                    "%zu ran %zu inner %zu %zu chance %.3f %s\n",
                    ed->number, trial->edits.list[finalists[i]].is_far, n, before,
                    has_passed(last - 1) + 2 * has_passed(last), heap / 1000,
                    keeps_path(trial, 1U << i), lost, reached, ran, inner, inner_all, 0.0,
                    describe(&trial->edits.list[finalists[i]], 0, texts).text);
        }
        if (has_passed(last - 1) && !last->record.failure.kind && keeps_path(trial, 1U << i))
            add_suspect(&cures,
                        describe(&trial->edits.list[finalists[i]], trial->scan_count - 2, texts));
    }
    return cures;
}

struct suspects find_cures(const struct scan *scans, size_t count, const struct ranking *ranking,
                           const struct check_plan *plan, struct words *texts)
{
    struct trial trial = {scans, count, scans->path.map,
                          .has_run = new_array(ranking->count + 1, sizeof(bool)),
                          .session = {.descriptor = -1}};
    struct suspects cures = {.count = 0};
    if (ranking->count > 0 && words_value(&plan->subject->facts.manifest, "MM"))
        choose_edits(&trial, ranking);
    if (trial.edits.count > 0 && build_edits(&trial, plan))
        cures = try_edits(&trial, texts);
    session_close(&trial.session);
    edits_free(&trial.edits);
    free(trial.has_run);
    return cures;
}
