/* A list of trace files, and the ways to fill it. */
#ifndef DRIVER_SUITE_H
#define DRIVER_SUITE_H

#include <stddef.h>

#include "driver/subject/course.h"

struct suite_entry {
    char *path;
    const char *name; /* the path's last part */
    bool named;       /* asked for by name, not found in a folder */
};

/* Starts out zeroed. */
struct suite {
    struct suite_entry *entries;
    size_t count;
};

/* A bare name that is not in the working directory is looked for in fallback_folder. */
void suite_add_file(struct suite *suite, const char *path, const char *fallback_folder);

void suite_add_list(struct suite *suite, const char *folder, struct words names);

/* The edition whose whole list the folder holds, or NULL. preferred goes first. */
const struct course *edition_of(const char *folder, const struct course *preferred);

/* The traces that the course runs in that folder. For NULL, every one; it dies of none. */
void suite_add_course(struct suite *suite, const char *folder, const struct course *course);

bool holds_a_trace(const char *folder);

/* The first of the names that the folder lacks, or NULL. */
const char *first_missing(const char *folder, struct words names);

void suite_free(struct suite *suite);

#endif
