/* The slips of one token that a statement may hold, each as the edit that would undo it. */
#ifndef DRIVER_EDITS_H
#define DRIVER_EDITS_H

#include "driver/watch/code_map.h"

struct edit {
    const struct statement *statement;
    struct range old; /* empty if the statement changes places with the next */
    char *text;
    bool is_far; /* it brings in a name that is no opposite, which is the rarer slip */
};

/* Starts out zeroed. */
struct edits {
    struct edit *list;
    size_t count;
};

void add_edits(struct edits *edits, const struct code_map *map, const struct statement *statement);
void edits_free(struct edits *edits);

/* With the edit made, if it is not NULL. For the caller to free. */
char *tokens_as_text(struct range tokens, const struct edit *edit);

#endif
