#include "call.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "launch/subject/subject.h"
#include "launch/support/words.h"
#include "memlib.h"

static const double CALL_LIMIT = 0.5; /* seconds */
enum { MOST_OUTPUT = 1 << 17 };

static struct {
    const struct subject *subject;
    const struct walk *walk;
    const struct damage *damage;
    FILE *output;
    uint32_t steps_left;
    bool is_elsewhere; /* a block is not where it was in the watched build */
    struct shared_call {
        bool was_made, has_returned, verdict;
    } * shared;
} caller;

static void compare_place(const struct request *request, const void *result)
{
    struct span known = caller.walk->history->payloads[request ? request->block : NULL_BLOCK];
    caller.is_elsewhere |=
        known.end > 0 && (uintptr_t)result - (uintptr_t)mem_heap_lo() != known.start;
}

/* Takes the checker's place in the replay, which calls it after every step. */
static bool mdriver_check_at_end(int line)
{
    if (caller.steps_left-- > 0)
        return true;
    if (!caller.is_elsewhere && mem_heapsize() == caller.walk->history->heap_size) {
        do_damage(caller.damage, mem_heap_lo());
        fflush(stdout);
        dup2(fileno(caller.output), STDOUT_FILENO);
        dup2(STDOUT_FILENO, STDERR_FILENO);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){MOST_OUTPUT, MOST_OUTPUT});
        caller.shared->was_made = true;
        caller.shared->verdict = caller.subject->checker(line);
        caller.shared->has_returned = true;
        fflush(stdout);
    }
    _exit(STATUS_VALID);
}

struct answer call_checker(const struct job *job, const struct walk *walk,
                           const struct damage *damage)
{
    struct subject stand_in = *subject_of(&job->plan);
    stand_in.allocator.checker = mdriver_check_at_end;
    struct job trial = *job;
    trial.plan.allocator = &stand_in.allocator;
    trial.plan.level = CHECK_EVERYTHING;
    trial.plan.observer = (struct step_observer){.end = compare_place};
    trial.request_limit = CALL_LIMIT;
    caller.subject = subject_of(&job->plan);
    caller.walk = walk;
    caller.damage = damage;
    caller.steps_left = job->plan.trace->request_count;
    caller.shared = map_pages(sizeof *caller.shared, PAGES_SHARED);
    caller.output = tmpfile();
    if (!caller.output)
        die("cannot make a temporary file for what the checker prints");

    enum failure_kind kind = job_run(&trial).check.failure.kind;
    struct answer call = {CALL_CRASHED, caller.shared->verdict, new_array(MOST_OUTPUT + 1, 1)};
    if (!caller.shared->was_made || caller.shared->has_returned)
        call.ending = caller.shared->was_made ? CALL_RETURNED : CALL_NOT_MADE;
    else if (kind == FAILURE_ABORT || kind == FAILURE_EXIT)
        call.ending = CALL_OBJECTED;
    else if (kind == FAILURE_HANG || kind == FAILURE_TIMEOUT)
        call.ending = CALL_HUNG;
    rewind(caller.output);
    size_t length = fread(call.output, 1, MOST_OUTPUT, caller.output);
    /* The limit may have cut a word in two. */
    while (length >= MOST_OUTPUT / 2 && call.output[length - 1] != '\n')
        call.output[--length] = '\0';
    fclose(caller.output);
    unmap_pages(caller.shared, sizeof *caller.shared);
    return call;
}

static bool is_number(const char *word)
{
    return strpbrk(word, "0123456789") || !word[strspn(word, "abcdefABCDEF")] || strlen(word) < 2 ||
           same_text(word, "nil");
}

/* Each once. */
static struct words parts_of(const char *text, bool are_words)
{
    struct words parts = {0};
    while (*text) {
        size_t length = 0;
        while (are_words ? isalnum((unsigned char)text[length]) || text[length] & 0x80
                         : text[length] && text[length] != '\n')
            length++;
        char *part = new_string("%.*s", (int)length, text);
        if (length > 0 && !(are_words && is_number(part)) && !words_hold(&parts, part))
            words_add(&parts, "%s", part);
        free(part);
        text += larger(length, 1);
    }
    return parts;
}

/* Any damage changes the numbers in a list of all blocks. There, it takes a new word. */
bool says_something_new(const char *usual, const char *output, size_t block_count)
{
    struct words known = parts_of(usual, false);
    bool is_listing = known.count > block_count / 4;
    words_free(&known);
    known = parts_of(usual, is_listing);
    struct words said = parts_of(output, is_listing);
    bool is_new = false;
    for (size_t i = 0; i < said.count; i++)
        is_new |= !words_hold(&known, said.items[i]);
    words_free(&known);
    words_free(&said);
    return is_new;
}
