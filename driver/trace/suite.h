/* The list of trace files that a run goes through. */
#ifndef DRIVER_SUITE_H
#define DRIVER_SUITE_H

#include <stddef.h>

enum trace_role {
    TRACE_LISTED,
    TRACE_NAMED,      /* by the user, so it is an error if it cannot be run */
    TRACE_LAST_CHECK, /* is not timed, and no part of the result unless it alone fails */
};

/* Our scored traces leave free(NULL) out, so that the courses' drivers can replay them. */
static const char LAST_CHECK[] = "checks/free-null.rep";

/* Starts out zeroed. */
struct suite {
    struct suite_entry {
        char *path;
        const char *name; /* the path's last part */
        enum trace_role role;
    } * entries;
    size_t count;
};

/* The suite takes over path. */
void suite_add(struct suite *suite, char *path, enum trace_role role);

/* A bare name that is not in the working directory is looked for in fallback_folder. */
void suite_add_file(struct suite *suite, const char *path, const char *fallback_folder);

/* Both add every trace in the folder. The second dies if there is none. */
void suite_find(struct suite *suite, const char *folder);
void suite_add_folder(struct suite *suite, const char *folder);

void suite_free(struct suite *suite);

#endif
