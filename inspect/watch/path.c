#include "path.h"

#include <stdlib.h>

#include "driver/support/support.h"

void path_open(struct path *path, const struct code_map *map, const struct tape_run *run)
{
    size_t events = run->end_event - run->first_event;
    *path = (struct path){map, run, .capacity = 4 * events + 64};
    path->visits = new_array(path->capacity, sizeof *path->visits);
    path->notes = new_array(events + 1, sizeof *path->notes);
}

void path_close(struct path *path)
{
    free(path->visits);
    free(path->notes);
}

struct cursor {
    struct path *path;
    uint32_t event, step;
};

static void add_visit(struct cursor now, struct call *call, const struct statement *statement)
{
    struct path *path = now.path;
    if (path->count == path->capacity)
        return;
    path->visits[path->count] =
        (struct visit){statement,
                       call->last,
                       call > path->calls ? call[-1].last : NULL,
                       .first_event = now.event,
                       .end_event = now.event,
                       .step = now.step,
                       .set_locals = statement->sets | (call->last ? call->last->set_locals : 0)};
    call->last = &path->visits[path->count++];
}

/* Plain arithmetic leaves no event, but nothing can come between it and the statement before. */
static void run_on(struct cursor now, struct call *call, const struct statement *until)
{
    const struct statement *last = call->last ? call->last->statement : NULL;
    const struct statement *next = last ? last->next : call->routine->first;
    for (; next && next != until && (!last || last->kind < STATEMENT_JUMP); next = next->next) {
        add_visit(now, call, next);
        last = next;
    }
}

static bool is_followed_by(const struct statement *statement, const struct statement *next)
{
    while (!statement->next && statement->parent && statement->parent->kind != STATEMENT_LOOP)
        statement = statement->parent;
    return statement->next == next;
}

/* gcc gives the way out of a function the line of its last statement, whether that ran or not. */
static bool is_only_the_exit(const struct path *path, const struct visit *visit)
{
    const struct statement *last = visit->statement;
    const struct visit *before = visit->previous;
    if (!before || visit->result ||
        last->line.end + 1 < last->routine->first[last->routine->length - 1].tokens.end)
        return false;
    for (uint32_t i = visit->first_event; i < visit->end_event; i++)
        if (event_at(path, i)->kind != EVENT_BRANCH)
            return false;
    struct range line = before->statement->line;
    if (before->statement->kind == STATEMENT_JUMP || !find_token(line, "return"))
        return before->statement->kind != STATEMENT_JUMP && before->statement != last->parent &&
               !is_followed_by(before->statement, last);
    /* A return on the line of its if shows as one more branch there. */
    bool starts_block = before->previous && is_control(before->previous->statement);
    return !is_followed_by(before->statement, last) ||
           (before->end_event > before->first_event + starts_block &&
            event_at(path, before->end_event - 1)->kind == EVENT_BRANCH &&
            !find_token(line, "&&") && !find_token(line, "||"));
}

static void return_to(struct cursor now, size_t depth)
{
    for (struct path *path = now.path; path->depth > depth;) {
        struct call *call = &path->calls[--path->depth];
        if (call->last == &path->visits[path->count - 1] && is_only_the_exit(path, call->last)) {
            for (uint32_t i = call->last->first_event; i < call->last->end_event; i++)
                path->notes[i - path->run->first_event].visit = call->last->previous;
            call->last = &path->visits[call->last->previous - path->visits];
            path->count--;
        } else if (call->routine) {
            run_on(now, call, NULL);
        }
        if (call->last)
            call->last->is_last = true;
        if (call->last && path->depth > 0 && call[-1].last) {
            call->last->earlier_result = call[-1].last->result;
            call[-1].last->result = call->last;
        }
    }
}

/* A function's first and last hooks run outside its call, and are passed over. */
static struct visit *arrive(struct cursor now, struct call *call, uint32_t site)
{
    const struct code_line *line = &now.path->map->lines[line_of(now.path->map, site)];
    call->routine = call->routine ? call->routine : line->routine;
    if (!line->statement || line->routine != call->routine)
        return NULL;
    if (!call->last || call->last->statement != line->statement) {
        run_on(now, call, line->statement);
        if (!call->last || !is_one_of(call->last->statement->tokens.first, "return"))
            add_visit(now, call, line->statement);
    }
    if (call->last)
        call->last->end_event = now.event + 1;
    return call->last;
}

void path_extend(struct path *path, const struct history *history, uint32_t index)
{
    const struct event *event = event_at(path, index);
    struct cursor now = {path, index, history->step.at.step};
    struct event_note *note = &path->notes[index - path->run->first_event];
    note->word = word_at(history, event->address);
    if (event->kind == EVENT_END)
        return_to(now, 0);
    if (event->kind == EVENT_GROW)
        return;
    uint32_t sites[DEEPEST_CALL];
    size_t count = 0;
    for (uint32_t site = event->site; site && count < DEEPEST_CALL;
         site = caller_of(path->map, site))
        sites[count++] = site;
    /* The first hook of the function that the driver called comes before it is entered. */
    if (event->kind == EVENT_ENTER && count == 1)
        path->depth = 0;
    for (size_t level = 0; level < count; level++) {
        uint32_t site = sites[count - 1 - level];
        bool is_innermost = level + 1 == count;
        if (level < path->depth && (path->calls[level].site != caller_of(path->map, site) ||
                                    (is_innermost && event->kind == EVENT_ENTER)))
            return_to(now, level);
        if (level == path->depth)
            path->calls[path->depth++] = (struct call){caller_of(path->map, site), NULL, NULL};
        if (is_innermost || path->calls[level + 1].site != site)
            return_to(now, level + 1);
        note->visit = arrive(now, &path->calls[level], site);
    }
}

const struct visit *visit_by(const struct path *path, uint32_t event)
{
    while (event > path->run->first_event && !visit_of(path, event))
        event--;
    return visit_of(path, event);
}

/* The event comes only with the next one that is no load. */
const struct visit *growth_at(const struct path *path, uint32_t event)
{
    enum { REACH = 6 };
    const struct visit *visit =
        visit_by(path, (uint32_t)smaller(event + 1, path->run->end_event - 1));
    for (int back = 0; visit && back < REACH && back <= visit - path->visits; back++) {
        struct range tokens = visit[-back].statement->line;
        for (const struct token *token = tokens.first; token < tokens.end; token++)
            if (strstr(token->text, "sbrk"))
                return visit - back;
    }
    return NULL;
}

const struct visit *past_accessors(const struct visit *visit)
{
    while (visit && visit->caller && is_accessor(visit->statement->routine))
        visit = visit->caller;
    return visit;
}
