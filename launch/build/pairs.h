/* Finds the functions of an allocator that was written for no driver, by their names and types. */
#ifndef LAUNCH_PAIRS_H
#define LAUNCH_PAIRS_H

#include "roles.h"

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

/* One that has the name of such a partner, whether or not it can be called. Or NULL. */
const char *lookalike_of(const struct outline *outline, const char *malloc_name, enum entry entry);

#endif
