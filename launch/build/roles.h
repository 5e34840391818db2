/* What to pass for each parameter of a plain allocator's function, by its type and its name. */
#ifndef LAUNCH_ROLES_H
#define LAUNCH_ROLES_H

#include "launch/course/course.h"
#include "outline.h"

enum { MOST_ARGUMENTS = 8 };

/* They are letters, so that the manifest can hold a function's roles as a word. */
enum role {
    ROLE_FIRST = '1', /* the request's own two arguments, as in C's function */
    ROLE_SECOND = '2',
    ROLE_HANDLE = 'H',
    ROLE_TEXT = 'T',
    ROLE_ZERO = '0',
    ROLE_YES = 'Y',
    ROLE_ALIGNMENT = 'A',

    /* For a set-up function. */
    ROLE_MEMORY = 'M',
    ROLE_END = 'E',
    ROLE_SIZE = 'S',
    ROLE_BLOCK_SIZE = 'B',
    ROLE_COUNT = 'C',
    ROLE_HANDLE_PLACE = 'P',
};

/* The number that a role always stands for, or else 0. */
static inline size_t number_for(enum role role)
{
    enum { ALIGNMENT_BYTES = 16, BLOCK_BYTES = 256, BLOCKS = 4096 };
    return role == ROLE_ALIGNMENT    ? ALIGNMENT_BYTES
           : role == ROLE_BLOCK_SIZE ? BLOCK_BYTES
           : role == ROLE_COUNT      ? BLOCKS
                                     : role == ROLE_YES;
}

/* The type of the pointer that a malloc takes before its size, or NULL. */
const char *handle_of(const struct outline *outline, const struct function *malloc_function);

/* NULL if it cannot be called as that entry. handle is as handle_of gives it. */
const char *roles_of(const struct outline *outline, const struct function *function,
                     enum entry entry, const char *handle);

/* Past any typedef, and without qualifiers, as in "void *". */
const char *returned_type(const struct outline *outline, const struct function *function);
const char *type_of_role(const struct outline *outline, const struct function *function,
                         size_t index);

/* Whether it is a pointer to bytes, and so says nothing of what they hold. */
bool is_raw_pointer(const char *type);

/* As match does, in lower case. */
struct words match_name(const char *name, const char *pattern);

#endif
