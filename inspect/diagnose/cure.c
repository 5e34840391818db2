#include "cure.h"

#include <ctype.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "edited_source.h"
#include "inspect/watch/study.h"
#include "launch/build/manifest.h"
#include "launch/support/files.h"

enum {
    MOST_EDITS = 600,
    MOST_CHOICES = 1000, /* in the edited file, for the compiler's sake */
    FINALISTS = 30,
    PLACES_TO_ADD = 14,
    FIRST_BRANCHES = 30000000,
    FINAL_BRANCHES = 40000000,
    MOST_TRIALS = 3, /* in the real build */
    SPARE_HEAP = 1 << 20,
};

struct trial {
    const struct scan *scans;
    const struct code_map *map;
    struct edits edits;
    uint32_t first_number;
    bool *has_run, *ran_before_fault; /* by statement, in any run */
    struct session session;
};

static void count_use(void *context, const struct statement *macro)
{
    ((unsigned *)context)[macro->index]++;
}

static void note_what_ran(struct trial *trial)
{
    for (const struct scan *scan = trial->scans; scan < trial->scans + OWN_RUNS; scan++) {
        bool counts_whole = scan == trial->scans || !scan->cause;
        for (const struct visit *it = scan->path.visits; it < scan->path.visits + scan->path.count;
             it++) {
            trial->has_run[it->statement->index] = true;
            trial->ran_before_fault[it->statement->index] |=
                counts_whole || it->first_event < scan->cause->step.end_event;
        }
    }
}

static bool shares_line_with_parent(const struct statement *statement)
{
    return statement->parent && statement->line.end <= statement->parent->line.end;
}

/* The statement with the highest chance that is not done yet, or NULL. */
static const struct statement *likeliest_left(const struct source_file *source,
                                              const struct ranking *ranking, const bool *is_done)
{
    const struct statement *best = NULL;
    for (const struct statement *it = source->statements;
         it < source->statements + source->statement_count; it++)
        if (!is_done[it->index] &&
            ranking->chances[it->index] > (best ? ranking->chances[best->index] : 0))
            best = it;
    return best;
}

/* Only the first source is edited, and of that only what ran before the failure. */
static void choose_edits(struct trial *trial, const struct ranking *ranking)
{
    const struct source_file *source = trial->map->sources[0];
    const struct statement *end = source->statements + source->statement_count;
    unsigned *uses = new_array(ranking->count, sizeof *uses); /* of each macro */
    note_what_ran(trial);
    for (const struct statement *it = source->statements; it < end; it++) {
        trial->has_run[it->index] |=
            shares_line_with_parent(it) && trial->has_run[it->parent->index];
        if (trial->has_run[it->index])
            visit_macros(trial->map, it->tokens, count_use, uses);
    }
    /* Such a macro does its harm far from any clue. */
    for (const struct statement *it = source->statements; it < end; it++)
        if (uses[it->index] > 0)
            add_parentheses(&trial->edits, it);
    bool *is_done = new_array(ranking->count, sizeof *is_done);
    const struct statement *best = NULL;
    for (size_t choices = 0, places = 0;
         trial->edits.count < MOST_EDITS && (best = likeliest_left(source, ranking, is_done));) {
        size_t known = trial->edits.count;
        const struct statement *line_end = best + 1;
        while (line_end < end && line_end->parent == best && shares_line_with_parent(line_end))
            line_end++;
        for (const struct statement *it = best; it < line_end; it++) {
            if (!is_done[it->index] && choices + 4 * uses[it->index] < MOST_CHOICES)
                add_edits(&trial->edits, trial->map, it);
            is_done[it->index] = true;
        }
        if (best->kind != STATEMENT_MACRO && places++ < PLACES_TO_ADD)
            add_insertions(&trial->edits, trial->map, best);
        choices += (trial->edits.count - known) * (size_t)larger(uses[best->index], 1);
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
    is_ready = is_ready && !session_open(&trial->session, plan, PURPOSE_EDITS, path);
    free(folder);
    free(inner);
    free(path);
    /* An edit that asks for far more memory is no cure, and would be slow to try. */
    uint64_t most = 0;
    for (const struct scan *scan = trial->scans; scan < trial->scans + OWN_RUNS; scan++)
        most = larger(most,
                      larger(scan->run->record.usage.charged, scan->run->record.failure.heap_size));
    if (is_ready && subject_of(plan)->traits.memory == MEMORY_BREAK)
        trial->session.tape->conditions.heap_limit =
            smaller(plan->heap_limit, 4 * most + SPARE_HEAP);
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

static bool changes_something(const struct statement *statement)
{
    return statement->kind == STATEMENT_PLAIN && holds_one_of(statement->tokens, "= += -= ,") &&
           !strstr(statement->tokens.first->text, "print");
}

static bool returns_a_local(const struct statement *statement)
{
    const struct token *word = statement->tokens.first;
    return statement->kind == STATEMENT_JUMP && word + 2 == statement->tokens.end &&
           islower((unsigned char)*word[1].text);
}

/* An edit that only keeps the faulty code from running is no cure. */
static bool keeps_code_running(const struct trial *trial, const struct statement *edited,
                               uint32_t mark)
{
    const struct source_file *source = edited->source;
    for (const struct statement *it = source->statements;
         it < source->statements + source->statement_count; it++) {
        bool is_its_body = it == edited + 1 && it->parent == edited &&
                           (edited->kind == STATEMENT_LOOP || it->kind == STATEMENT_PLAIN);
        bool did_work =
            trial->ran_before_fault[it->index] && (changes_something(it) || returns_a_local(it));
        if ((is_its_body || did_work) &&
            !(trial->session.tape->marks[it->index % MAX_MARKS] & mark))
            return false;
    }
    return true;
}

static const char *describe(const struct edit *edit, struct words *texts)
{
    char *old = tokens_as_text(edit->old, NULL);
    if (edit->kind == EDIT_SWAP)
        words_add(texts, "this line after line %u", edit->statement->next->number);
    else if (edit->kind == EDIT_REPLACE)
        words_add(texts, "`%s` in place of `%s`", edit->text, old);
    else if (edit->kind == EDIT_REMOVE)
        words_add(texts, "this statement left out");
    else
        words_add(texts, "`%s;` added %s this line", edit->text,
                  edit->kind == EDIT_BEFORE ? "before" : "after");
    free(old);
    return texts->items[texts->count - 1];
}

/* Returns how many edits, the likeliest first, pass the short trace. */
static size_t find_finalists(struct trial *trial, size_t *finalists)
{
    struct tape *tape = trial->session.tape;
    size_t count = 0;
    for (size_t i = 0; i < trial->edits.count; i++)
        order(trial, trial->scans, i, 0);
    if (!session_play(&trial->session, FIRST_BRANCHES))
        return 0;
    for (enum rarity rarity = SLIP_COMMON; rarity < RARITIES; rarity++)
        for (size_t i = 0; i < tape->run_count && count < FINALISTS; i++)
            if (has_passed(&tape->runs[i]) && trial->edits.list[i].rarity == rarity)
                finalists[count++] = i;
    tape->run_count = tape->request_count = 0;
    return count;
}

/* How an edit did on the probes. */
struct showing {
    int gain; /* in those that pass */
    bool passes_all, wastes_memory;
};

static struct showing showing_of(const struct trial *trial, const struct edit *edit,
                                 const struct tape_run *runs)
{
    struct showing showing = {.passes_all = true};
    uint64_t before = 0;
    uint64_t after = 0;
    for (size_t i = 0; i < PROBE_COUNT; i++) {
        const struct tape_run *old = trial->scans[FIRST_PROBE + i].run;
        showing.gain += has_passed(&runs[i]) - has_passed(old);
        showing.passes_all &= has_passed(&runs[i]);
        if (has_passed(&runs[i]) && has_passed(old)) {
            before += old->record.usage.charged;
            after += runs[i].record.usage.charged;
        }
    }
    /* A block may have been too small, but a statement that is not needed saves no memory. */
    showing.wastes_memory = after > before + (edit->kind == EDIT_REMOVE ? 0 : before / 16);
    return showing;
}

/* The trace that failed may be too long to play to its end. */
static bool gets_through_original(struct trial *trial, size_t edit)
{
    const struct tape_run *run = order(trial, &trial->scans[ORIGINAL], edit, 0);
    return run && session_play(&trial->session, USUAL_BRANCHES) && !run->record.failure.kind;
}

/* Every edit gets the short trace, the likeliest that pass it the probes, and a few the real test.
 */
static void try_edits(struct trial *trial, const struct standard *standard,
                      const struct suspects *known, struct cure *cure)
{
    size_t finalists[FINALISTS];
    size_t count = find_finalists(trial, finalists);
    for (size_t i = 0; i < count; i++)
        for (size_t scan = 0; scan <= PROBE_COUNT; scan++)
            order(trial, &trial->scans[scan ? ORIGINAL + scan : SHRUNK], finalists[i], 1U << i);
    if (count == 0 || trial->session.tape->run_count != count * (PROBE_COUNT + 1) ||
        !session_play(&trial->session, FINAL_BRANCHES))
        return;
    for (size_t i = 0, trials = 0; i < count && trials < MOST_TRIALS; i++) {
        const struct edit *edit = &trial->edits.list[finalists[i]];
        struct showing showing =
            showing_of(trial, edit, &trial->session.tape->runs[i * (PROBE_COUNT + 1) + 1]);
        bool may_help = showing.gain > 0 && !cure->helped && is_covered(known, edit->statement);
        if (showing.wastes_memory || !(showing.passes_all || may_help) ||
            !keeps_code_running(trial, edit->statement, 1U << i) ||
            !gets_through_original(trial, finalists[i]))
            continue;
        cure->helped = may_help ? edit->statement : cure->helped;
        trials += showing.passes_all;
        if (showing.passes_all && try_edit(edit, standard, &cure->repair)) {
            cure->suspect = (struct suspect){edit->statement, DEED_REPAIRS,
                                             .text = describe(edit, &cure->texts)};
            return;
        }
    }
}

struct cure find_cure(const struct standard *standard, const struct ranking *ranking,
                      const struct suspects *known)
{
    const struct scan *scans = standard->scans;
    struct trial trial = {
        scans, scans->path.map, .has_run = new_array(ranking->count + 1, sizeof(bool)),
        .ran_before_fault = new_array(ranking->count + 1, sizeof(bool)), .session = {.tape = NULL}};
    struct cure cure = {.helped = NULL};
    if (ranking->count > 0 && words_value(&standard->lab->subject.facts.manifest, "MM"))
        choose_edits(&trial, ranking);
    if (trial.edits.count > 0 && build_edits(&trial, standard->plan))
        try_edits(&trial, standard, known, &cure);
    session_close(&trial.session);
    edits_free(&trial.edits);
    free(trial.has_run);
    free(trial.ran_before_fault);
    return cure;
}
