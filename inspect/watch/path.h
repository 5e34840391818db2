/*
 * The statements that a run went through, in order. The tape has nothing of locals, so a value is
 * followed through them by their names, and through memory by its address.
 */
#ifndef INSPECT_PATH_H
#define INSPECT_PATH_H

#include "code_map.h"
#include "history.h"

/* One time that a statement ran. The turns of a loop on one line are one visit. */
struct visit {
    const struct statement *statement;
    const struct visit *previous;       /* in the same call, or NULL */
    const struct visit *caller;         /* or NULL */
    const struct visit *result;         /* the last visit of the last call that it made, or NULL */
    const struct visit *earlier_result; /* of a last visit: the same for the call before its own */
    uint32_t first_event, end_event;
    uint32_t step;
    uint32_t set_locals; /* of its unset_locals: those that may have been set, here or before */
    bool is_last;        /* its function returned after it */
};

struct path {
    const struct code_map *map;
    const struct tape_run *run;
    struct visit *visits;
    size_t count, capacity;
    struct event_note {
        const struct visit *visit; /* or NULL */
        struct word word;          /* at its address, just before it */
    } * notes;

    struct call {
        uint32_t site; /* that made it */
        const struct routine *routine;
        struct visit *last;
    } calls[DEEPEST_CALL];
    size_t depth;
};

void path_open(struct path *path, const struct code_map *map, const struct tape_run *run);
void path_close(struct path *path);

/* Takes each event in turn, as an event_visitor does. */
void path_extend(struct path *path, const struct history *history, uint32_t event);

static inline const struct event *event_at(const struct path *path, uint32_t event)
{
    return &path->map->tape->events[event];
}

static inline struct word word_before(const struct path *path, uint32_t event)
{
    return path->notes[event - path->run->first_event].word;
}

/* NULL for NO_EVENT, and for an event outside all statements. */
static inline const struct visit *visit_of(const struct path *path, uint32_t event)
{
    return event == NO_EVENT ? NULL : path->notes[event - path->run->first_event].visit;
}

/* The latest that began by that event, or NULL. */
const struct visit *visit_by(const struct path *path, uint32_t event);

/* The call of mem_sbrk or its like that an EVENT_GROW tells of, or NULL. */
const struct visit *growth_at(const struct path *path, uint32_t event);

/* The visit itself, or for one in an accessor, the visit that it works for. Takes NULL. */
const struct visit *past_accessors(const struct visit *visit);

static inline const struct statement *doer_of(const struct visit *visit)
{
    return visit ? past_accessors(visit)->statement : NULL;
}

#endif
