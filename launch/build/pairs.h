/* Finds the functions of an allocator that was written for no driver, by their names and types. */
#ifndef LAUNCH_PAIRS_H
#define LAUNCH_PAIRS_H

#include "launch/course/course.h"
#include "outline.h"

/* The likeliest function to be a malloc, even if it has no free. Or NULL. */
const char *first_malloc(const struct outline *outline);

/* The names that the partners of such functions would have, in this file or another. */
struct words partner_names(const struct outline *outline);

/* The mallocs that have a free. Those that no other calls come first, then in the file's order. */
struct words paired_mallocs(const struct outline *outline);

/* Whether another of those functions calls the one of that name, directly or not. */
bool is_used_by_another(const struct outline *outline, const struct words *names, const char *name);

/* The function that goes with that malloc, or NULL. For ENTRY_INIT, it sets the allocator up. */
const char *partner_of(const struct outline *outline, const char *malloc_name, enum entry entry);

/* What to pass for each parameter, as the letters of enum argument. For the caller to free. */
enum argument { PASS_SIZE = 'S', PASS_MEMORY = 'M', PASS_TEXT = 'T', PASS_ZERO = '0' };
char *arguments_for(const struct function *function);

#endif
