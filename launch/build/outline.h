/* What a C file defines and mentions, read from its preprocessed text. */
#ifndef LAUNCH_OUTLINE_H
#define LAUNCH_OUTLINE_H

#include "launch/support/c_source.h"
#include "launch/support/words.h"

enum returned { RETURNS_INT, RETURNS_VOID, RETURNS_BOOL, RETURNS_POINTER };
enum parameters { TAKES_NOTHING, TAKES_NUMBER, TAKES_MORE };

struct function {
    const char *name;
    bool is_static;
    enum returned returned;
    enum parameters parameters;
    struct words head; /* its tokens, up to the closing parenthesis */
    struct words uses; /* the names in its body */
};

/* The system's headers are left out of all of it. It starts out zeroed. */
struct outline {
    struct words files;
    struct function *functions; /* that have a body */
    size_t function_count;
    struct words variables; /* the global ones */
    struct words types;
    struct words constructors;       /* functions that are meant to run before main */
    struct words directives, places; /* each #define and #undef, and its FILE:LINE */
    const char *text; /* the tokens with a space on either side; in a string, a space becomes ~ */
};

/* Adds a file. The text leaves out the headers below stand_ins, which the file did not choose. */
void outline_add(struct outline *outline, const char *code, const char *stand_ins);

/* Or NULL. */
const struct function *function_named(const struct outline *outline, const char *name);

/* These two are about functions that are not static. */
bool defines(const struct outline *outline, const char *name);
bool returns(const struct outline *outline, const char *name, enum returned returned);

bool defines_variable(const struct outline *outline, const char *name);
bool includes(const struct outline *outline, const char *header);

/* One token, or several with spaces between. */
bool mentions(const struct outline *outline, const char *tokens);

/* Where it is defined, or NULL. */
const char *place_of_macro(const struct outline *outline, const char *name);

#endif
