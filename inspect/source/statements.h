/* The functions, macros and statements of a C file, as far as its tokens tell. */
#ifndef INSPECT_STATEMENTS_H
#define INSPECT_STATEMENTS_H

#include <stdint.h>

#include "source_text.h"

enum { MAX_UNSET_LOCALS = 16 };

/* A function, or a macro, whose one statement is its body. */
struct routine {
    const struct token *name;
    struct range parameters, body; /* a constant's parameters start at NULL */
    const struct statement *first;
    unsigned length; /* in statements */
    /* Locals that are declared without a value, and that only an assignment can set. */
    const struct token *unset_locals[MAX_UNSET_LOCALS];
};

struct statement {
    enum statement_kind {
        STATEMENT_PLAIN,
        STATEMENT_DECLARATION, /* with a value; the others are left out */
        STATEMENT_JUMP,        /* return, break, continue or goto */
        STATEMENT_IF,          /* or switch */
        STATEMENT_LOOP,
        STATEMENT_MACRO,
    } kind;
    struct range tokens; /* without the semicolon; of the last three, the head or the body */
    struct range line;   /* with all that follows on its line, which a run cannot tell from it */
    unsigned number;     /* of its first line */
    const struct source_file *source;
    const struct routine *routine;
    const struct statement *parent; /* the if or the loop around it, or NULL */
    const struct statement *next;   /* in the same braces, or NULL */
    size_t index;                   /* among those of all files */
    /* A bit for each of its function's unset_locals. Its whole line may set them. */
    uint32_t uses, sets;
};

struct source_file {
    struct source_text text;
    struct routine *routines;
    struct statement *statements;
    size_t routine_count, statement_count;
};

/* Its statements are numbered from first_index. */
struct source_file *source_read(const char *path, const char *build_folder, size_t first_index);
void source_free(struct source_file *source);

/* These give NULL if there is none. The first two leave out macros. */
const struct routine *routine_at(const struct source_file *source, unsigned line);
const struct statement *statement_at(const struct source_file *source, unsigned line);
const struct routine *routine_named(const struct source_file *source, const char *name);

static inline bool is_macro(const struct routine *routine)
{
    return routine && routine->first && routine->first->kind == STATEMENT_MACRO;
}

static inline bool is_control(const struct statement *statement)
{
    return statement->kind == STATEMENT_IF || statement->kind == STATEMENT_LOOP;
}

/* It only fetches or stores a word for its caller, as a macro would. */
static inline bool is_accessor(const struct routine *routine)
{
    return routine->length <= 2;
}

/* Whether it is a variable's name here, and not a function's or a field's. */
static inline bool is_variable(const struct token *token)
{
    return is_name(token) && !is_one_of(token - 1, ". -> struct") && !is_one_of(token + 1, "(") &&
           !is_one_of(token, "char void int long unsigned size_t true false struct const");
}

/* Where the function declares that name, as a parameter or a local; or NULL. */
const struct token *declares(const struct routine *routine, const char *name);
bool declares_pointer(const struct routine *routine, const char *name);

/* What the variable at this token is set to there. It starts at NULL if the variable is only used.
 */
struct range value_assigned(const struct token *name, const struct statement *statement);

#endif
