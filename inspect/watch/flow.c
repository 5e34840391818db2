#include "flow.h"

#include <stdlib.h>

#include "driver/support/support.h"

/* Loops make both long, and their last turns are the ones that tell. */
enum { MOST_VISITS_BACK = 2000, MOST_LOADS = 16, MOST_CALLS = 8 };

enum certainty { DID_NOT_RUN, MAY_HAVE_RUN, DID_RUN };

struct slicer {
    const struct path *path;
    struct slice slice;
    size_t most;
    const struct token **seen; /* by visit: where the last input from it starts */
};

static void add(struct slicer *slicer, const struct input *user, struct input input)
{
    if (!input.visit || slicer->slice.count == slicer->most)
        return;
    const struct token **seen = &slicer->seen[input.visit - slicer->path->visits];
    const struct token *whole = input.visit->statement->line.first;
    if (*seen == input.tokens.first || (*seen == whole && input.how >= ON_RESULT))
        return;
    *seen = input.tokens.first;
    input.user = user;
    input.distance =
        user ? user->distance + (past_accessors(input.visit) != past_accessors(user->visit)) : 0;
    slicer->slice.inputs[slicer->slice.count++] = input;
}

static void add_whole(struct slicer *slicer, const struct input *user, const struct visit *visit,
                      enum dependence how)
{
    struct input input = whole_of(visit);
    input.how = how;
    add(slicer, user, input);
}

/* A for runs its first clause on the way in, and its last on coming round. */
static struct range part_that_ran(const struct visit *visit)
{
    const struct statement *loop = visit->statement;
    if (!is_one_of(loop->tokens.first - 2, "for") || loop->line.end != loop->tokens.end)
        return loop->line;
    const struct statement *before = visit->previous ? visit->previous->statement : NULL;
    while (before && before != loop)
        before = before->parent;
    return nth_part(loop->tokens, ";", before ? 2 : 0);
}

static void add_argument(struct slicer *slicer, const struct input *user, const char *name)
{
    const struct routine *routine = user->visit->statement->routine;
    const struct token *parameter = find_token(routine->parameters, name);
    struct input input = whole_of(user->visit->caller);
    if (!parameter || !input.visit || !is_one_of(parameter + 1, ", ) ["))
        return;
    unsigned number = 0;
    for (const struct token *token = routine->parameters.first; token < parameter; token++)
        number += is_one_of(token, ",");
    const struct token *call = find_token(input.tokens, routine->name->text);
    if (call && !find_token((struct range){call + 1, input.tokens.end}, call->text))
        input.tokens = nth_part(inside(call + 1), ",", number);
    add(slicer, user, (struct input){input.visit, input.tokens, ON_ARGUMENT, .name = name});
}

/* An assignment behind a condition on its own line is only known to have run if it made a call. */
static enum certainty certainty_of(const struct visit *visit, struct range value)
{
    const struct statement *statement = visit->statement;
    struct range before = {statement->tokens.first, value.first};
    if (value.first < statement->tokens.end && !find_token(before, "&&") &&
        !find_token(before, "||"))
        return DID_RUN;
    const struct visit *result = visit->result;
    for (int i = 0; result && i < MOST_CALLS; result = result->earlier_result, i++)
        if (find_token(value, result->statement->routine->name->text))
            return DID_RUN;
    const struct routine *callee = routine_named(statement->source, value.first->text);
    return callee && !is_macro(callee) ? DID_NOT_RUN : MAY_HAVE_RUN;
}

static void add_definitions(struct slicer *slicer, const struct input *user,
                            const struct token *use)
{
    const struct visit *visit = user->visit;
    for (unsigned back = 0; visit && back < MOST_VISITS_BACK; visit = visit->previous, back++) {
        const struct statement *statement = visit->statement;
        struct range part = part_that_ran(visit);
        for (const struct token *token = part.end; token-- > part.first;) {
            struct range value = same_text(token->text, use->text)
                                     ? value_assigned(token, statement)
                                     : (struct range){0};
            bool is_step = part.first > statement->tokens.first && use < part.first;
            if (!value.first || (back == 0 && value.end > use && !is_step))
                continue;
            if (certainty_of(visit, value) != DID_NOT_RUN)
                add(slicer, user,
                    (struct input){visit, value,
                                   certainty_of(visit, value) == DID_RUN ? ON_LOCAL
                                                                         : ON_MAYBE_LOCAL,
                                   .name = use->text});
            if (certainty_of(visit, value) == DID_RUN)
                return;
        }
    }
    if (!visit)
        add_argument(slicer, user, use->text);
}

/* The condition that let it run, or else the last one before it in its call, or NULL. */
static const struct visit *guard_of(const struct visit *visit)
{
    const struct statement *parent = visit->statement->parent;
    for (unsigned back = 0; back < MOST_VISITS_BACK && (visit = visit->previous); back++)
        if (parent ? visit->statement == parent : is_control(visit->statement))
            return visit;
    return NULL;
}

static void add_inputs(struct slicer *slicer, const struct input *user, enum dependence farthest)
{
    const struct visit *visit = user->visit;
    const struct visit *result = visit->result;
    for (int i = 0; result && i < MOST_CALLS; result = result->earlier_result, i++) {
        const char *name = result->statement->routine->name->text;
        if (find_token(result->statement->line, "return") &&
            (find_token(user->tokens, name) || !find_token(visit->statement->line, name)))
            add_whole(slicer, user, result, ON_RESULT);
    }
    for (const struct token *token = user->tokens.first; token < user->tokens.end; token++)
        if (is_variable(token) && !routine_named(visit->statement->source, token->text) &&
            !(is_one_of(token + 1, "=") && value_assigned(token, visit->statement).first))
            add_definitions(slicer, user, token);
    uint32_t load = NO_EVENT;
    for (int i = 0;
         farthest >= ON_MEMORY && i < MOST_LOADS && previous_load(slicer->path, visit, &load); i++)
        add_whole(slicer, user, visit_of(slicer->path, word_before(slicer->path, load).writer),
                  ON_MEMORY);
    if (farthest >= ON_CONDITION)
        add_whole(slicer, user, guard_of(visit) ? guard_of(visit) : visit->caller, ON_CONDITION);
}

struct slice slice_from(const struct path *path, struct input start, enum dependence farthest,
                        size_t most)
{
    struct slicer slicer = {path,
                            {new_array(most, sizeof(struct input)), 0},
                            most,
                            new_array(path->count + 1, sizeof(struct token *))};
    add(&slicer, NULL, start);
    for (size_t i = 0; i < slicer.slice.count; i++)
        add_inputs(&slicer, &slicer.slice.inputs[i], farthest);
    free((void *)slicer.seen);
    return slicer.slice;
}

struct input target_of_store(const struct visit *visit)
{
    struct input input = whole_of(visit);
    if (!visit || visit->statement->kind != STATEMENT_PLAIN)
        return input;
    struct range tokens = visit->statement->tokens;
    input.tokens = range_until(tokens, "= += -= &= |=");
    if (input.tokens.end == tokens.end && is_one_of(tokens.first + 1, "("))
        input.tokens = nth_part(inside(tokens.first + 1), ",", 0);
    return input;
}

bool previous_load(const struct path *path, const struct visit *visit, uint32_t *event)
{
    for (*event = (uint32_t)smaller(*event, visit->end_event); (*event)-- > visit->first_event;)
        if (event_at(path, *event)->kind == EVENT_LOAD && visit_of(path, *event) == visit)
            return true;
    return false;
}

struct input argument_of_copy(struct input input, unsigned number)
{
    for (const struct token *call = input.tokens.first; call < input.tokens.end; call++)
        if (is_one_of(call, "memcpy memmove mem_memcpy mm_memcpy") && is_one_of(call + 1, "("))
            input.tokens = nth_part(inside(call + 1), ",", number);
    return input;
}
