/* A C file as lines and as tokens, before any macro is expanded. */
#ifndef INSPECT_SOURCE_TEXT_H
#define INSPECT_SOURCE_TEXT_H

#include "launch/support/words.h"

struct token {
    const char *text;
    size_t offset; /* in the file's text */
    unsigned line;
    const struct token *closer; /* of an opening bracket; otherwise the token itself */
};

struct range {
    const struct token *first, *end;
};

struct source_text {
    char *path;
    char *text; /* in ASCII, with blanks for the comments */
    struct words lines, spellings;
    struct token *tokens;
    /* Each has an empty token before and after it, and so has each directive. */
    struct range directives, code;
};

/* A file that cannot be read is empty. Its build says which #if holds, unless that is NULL. */
struct source_text source_text_read(const char *path, const char *build_folder);
void source_text_free(struct source_text *file);

/* Where that offset of the text is in the file's own bytes, as read_source gives them. */
size_t offset_in_file(const char *bytes, size_t offset);

/* Without comments or indentation; empty if there is no such line. The first is number 1. */
const char *source_line(const struct source_text *file, unsigned number);

/* The list has spaces between its words. */
static inline bool is_one_of(const struct token *token, const char *list)
{
    return *token->text && list_holds(list, token->text);
}

bool is_name(const struct token *token);

/* The first token with that text, or NULL. */
const struct token *find_token(struct range range, const char *text);

bool holds_one_of(struct range range, const char *list);

/* Up to the first of those tokens that is outside all brackets. */
struct range range_until(struct range range, const char *list);

/* Counting from 0. Empty if there are too few. */
struct range nth_part(struct range range, const char *separator, unsigned number);

static inline struct range inside(const struct token *bracket)
{
    return (struct range){bracket + (bracket->closer > bracket), bracket->closer};
}

#endif
