/* What an expression depends on, found by going back along a path. */
#ifndef INSPECT_FLOW_H
#define INSPECT_FLOW_H

#include "path.h"

enum dependence {
    ON_ITSELF,
    ON_LOCAL,       /* it set a variable */
    ON_MAYBE_LOCAL, /* it did if a condition on its line held */
    ON_ARGUMENT,    /* it passed one */
    ON_RESULT,      /* it returned a value */
    ON_MEMORY,      /* it stored a word */
    ON_CONDITION,   /* it let a statement run */
};

/* An expression at the time of one visit. */
struct input {
    const struct visit *visit;
    struct range tokens;
    enum dependence how;
    const char *name;         /* of the variable, if it set or passed one */
    const struct input *user; /* NULL for the start */
    unsigned distance;        /* from the start, not counting the steps within accessors */
};

struct slice {
    struct input *inputs; /* for the caller to free; the nearest come first */
    size_t count;
};

static inline struct input whole_of(const struct visit *visit)
{
    return (struct input){visit, visit ? visit->statement->line : (struct range){0}, ON_ITSELF,
                          .name = NULL};
}

/* The part of a visit that gives the address of its store. */
struct input target_of_store(const struct visit *visit);

/* That argument of its memcpy or the like, counting from 0; or all of it, if it has none. */
struct input argument_of_copy(struct input input, unsigned number);

/* Follows the dependences up to the farthest kind, and finds at most so many inputs. */
struct slice slice_from(const struct path *path, struct input start, enum dependence farthest,
                        size_t most);

/* Steps back through a visit's own loads. Start with *event = NO_EVENT, or to skip some, at one. */
bool previous_load(const struct path *path, const struct visit *visit, uint32_t *event);

#endif
