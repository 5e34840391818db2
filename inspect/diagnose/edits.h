/* The small slips that a statement may hold, each as the edit that would undo it. */
#ifndef INSPECT_EDITS_H
#define INSPECT_EDITS_H

#include "inspect/watch/code_map.h"

struct edit {
    const struct statement *statement;
    enum edit_kind {
        EDIT_REPLACE, /* the old tokens by the text */
        EDIT_BEFORE,  /* the text is a new statement */
        EDIT_AFTER,
        EDIT_REMOVE,
        EDIT_SWAP, /* with the next statement */
    } kind;
    struct range old;
    char *text;
    /* Rare ones often only hide a mistake. */
    enum rarity { SLIP_COMMON, SLIP_MIRRORED, SLIP_RARE, RARITIES } rarity;
};

/* Starts out zeroed. */
struct edits {
    struct edit *list;
    size_t count;
};

void add_edits(struct edits *edits, const struct code_map *map, const struct statement *statement);
void add_parentheses(struct edits *edits, const struct statement *macro);
/* For a statement that was forgotten there: those that the file has elsewhere, and their mirrors.
 */
void add_insertions(struct edits *edits, const struct code_map *map,
                    const struct statement *statement);
void edits_free(struct edits *edits);

/* With the edit made, if it is not NULL. For the caller to free. */
char *tokens_as_text(struct range tokens, const struct edit *edit);

#endif
