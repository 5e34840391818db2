#include "repair.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "cause.h"
#include "driver/support/support.h"
#include "inspect/watch/study.h"
#include "launch/build/manifest.h"
#include "launch/subject/rebuild.h"
#include "launch/support/c_source.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "launch/support/process.h"
#include "next_steps.h"

static const double TRIAL_SECONDS = 20;

struct splicer {
    FILE *out;
    const char *bytes;
    size_t done;
};

static void copy_through(struct splicer *splicer, size_t end)
{
    fwrite(splicer->bytes + splicer->done, 1, end - splicer->done, splicer->out);
    splicer->done = end;
}

static size_t end_of(const struct splicer *splicer, const struct token *token)
{
    return offset_in_file(splicer->bytes, token->offset + strlen(token->text) - 1) + 1;
}

/* Takes over the text. The newlines among the old tokens stay, and so do all line numbers. */
static void replace(struct splicer *splicer, struct range old, char *text)
{
    copy_through(splicer, offset_in_file(splicer->bytes, old.first->offset));
    fputs(text, splicer->out);
    for (; old.first < old.end && splicer->done < end_of(splicer, old.end - 1); splicer->done++)
        if (splicer->bytes[splicer->done] == '\n')
            fputc('\n', splicer->out);
    free(text);
}

static void insert(struct splicer *splicer, const struct edit *edit)
{
    struct range tokens = edit->statement->tokens;
    bool needs_braces = is_one_of(tokens.first - 1, ") else do");
    bool is_before = edit->kind == EDIT_BEFORE;
    replace(splicer, (struct range){tokens.first, tokens.first},
            new_string("%s%s%s", needs_braces ? "{ " : "", is_before ? edit->text : "",
                       is_before ? "; " : ""));
    copy_through(splicer, end_of(splicer, tokens.end));
    if (!is_before)
        fprintf(splicer->out, " %s;", edit->text);
    fputs(needs_braces ? " }" : "", splicer->out);
}

static char *edited_text(const char *bytes, const struct edit *edit)
{
    const struct statement *own = edit->statement;
    struct transcript text;
    struct splicer splicer = {transcript_open(&text), bytes, 0};
    if (edit->kind == EDIT_REPLACE) {
        replace(&splicer, edit->old, new_string("%s", edit->text));
    } else if (edit->kind == EDIT_REMOVE) {
        replace(&splicer, own->tokens, new_string("%s", ""));
    } else if (edit->kind == EDIT_SWAP) {
        replace(&splicer, own->tokens, tokens_as_text(own->next->tokens, NULL));
        replace(&splicer, own->next->tokens, tokens_as_text(own->tokens, NULL));
    } else {
        insert(&splicer, edit);
    }
    copy_through(&splicer, strlen(bytes));
    return transcript_close(&text);
}

/* False if too many lines differ. */
static bool compare_lines(struct repair *repair, const char *old, const char *new)
{
    words_free(&repair->texts);
    for (unsigned line = 1; *old && *new; line++) {
        size_t old_length = strcspn(old, "\n");
        size_t new_length = strcspn(new, "\n");
        if (old_length != new_length || memcmp(old, new, old_length) != 0) {
            if (repair->texts.count == MOST_REPAIRED_LINES)
                return false;
            repair->lines[repair->texts.count] = line;
            words_add(&repair->texts, "%.*s", (int)strcspn(new, "\r\n"), new);
        }
        old += old_length + (old[old_length] != '\0');
        new += new_length + (new[new_length] != '\0');
    }
    return true;
}

/* What the file does already is not held against the edit, unless it is in the same function. */
static bool shows_harm(const struct scan *scans, const struct edit *edit, const struct scan *old)
{
    struct tendencies before = find_tendencies(old, OWN_RUNS);
    struct tendencies after = find_tendencies(scans, PROBE_COUNT);
    bool is_harmed = (after.oversizes && !before.oversizes) || after.never_reuses;
    bool left_unmerged = false;
    bool copied_beyond = false;
    bool missed_a_fit = false;
    for (const struct scan *scan = old; scan < old + OWN_RUNS; scan++) {
        left_unmerged |= scan->first[FAULT_UNMERGED].kind != FAULT_NONE;
        missed_a_fit |= scan->has_missed_a_fit;
        copied_beyond |= scan->has_copied_beyond &&
                         !holds_one_of(edit->statement->routine->body, "memcpy memmove");
    }
    for (const struct scan *scan = scans; scan < scans + PROBE_COUNT; scan++)
        is_harmed |= scan->first[FAULT_UNSET_LOCAL].kind ||
                     (scan->first[FAULT_UNMERGED].kind && !left_unmerged) ||
                     (scan->has_missed_a_fit && !missed_a_fit) ||
                     (scan->has_copied_beyond && !copied_beyond) ||
                     (is_heap_fault(old->cause->kind) && scan->grave[old->cause->kind].kind);
    return is_harmed;
}

/* Passing is not enough: an edit can hide a mistake, or trade it for one that the traces miss. */
static bool is_harmless(const char *path, const struct edit *edit, const struct standard *standard)
{
    struct study study = {.edited = path};
    bool is_watched = study_open(&study, standard->plan);
    if (is_watched)
        session_order_probes(&study.session, PASS_FIRST,
                             resizes_keep_data(standard->plan->allocator) &&
                                 standard->plan->allocator->realloc);
    is_watched = is_watched && study_play(&study, USUAL_BRANCHES);
    struct scan *scans = new_array(PROBE_COUNT, sizeof *scans);
    if (is_watched)
        infer_layout(&study.layout, &study.map);
    for (size_t i = 0; is_watched && i < PROBE_COUNT; i++)
        scan_run(&scans[i], &study.map, &study.session.tape->runs[i], &study.layout);
    bool is_harmed = !is_watched || shows_harm(scans, edit, standard->scans);
    for (size_t i = 0; i < PROBE_COUNT; i++)
        scan_free(&scans[i]);
    free(scans);
    study_close(&study);
    return !is_harmed;
}

static bool passes_for_real(const char *path, const struct standard *standard)
{
    const struct run *run = standard->lab->run;
    double left = run->deadline > 0 ? run->deadline - monotonic_seconds() : INFINITY;
    struct build_request request = own_request(&standard->lab->subject.facts);
    struct words command = {0};
    request.edited = path;
    if (!build_again(request, &command, NULL) || left < 1)
        return false;
    words_put(&command, "--brief --effort 0 -c %s", standard->shrunk_path);
    words_add(&command, "--time-limit=%.3f", fmin(left, TRIAL_SECONDS));
    add_rerun_options(&command, standard->lab);
    for (size_t i = 0; i < run->summary.count; i++)
        if (run->summary.results[i].verdict <= VERDICT_FAILED)
            words_put(&command, "-c %s", run->summary.results[i].path);
    return run_quietly(command, NULL) == STATUS_VALID;
}

bool try_edit(const struct edit *edit, const struct standard *standard, struct repair *repair)
{
    const char *source = edit->statement->source->text.path;
    char *old = read_source(source);
    char *new = edited_text(old, edit);
    char *cache = folder_of(standard->scans->path.map->program);
    char *folder = new_string("%s/%016" PRIx64, cache, digest_text(0, new));
    char *path = path_in(folder, base_name(source));
    bool is_written = compare_lines(repair, old, new) && make_folders(folder);
    if (is_written)
        write_text(path, new);
    bool is_repair =
        is_written && is_harmless(path, edit, standard) && passes_for_real(path, standard);
    free(old);
    free(new);
    free(cache);
    free(folder);
    free(path);
    return is_repair;
}
