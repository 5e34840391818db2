/* The one way to start a process. */
#ifndef DRIVER_CHILD_H
#define DRIVER_CHILD_H

#include <sys/types.h>

struct child {
    pid_t id;
    int output; /* the pipe from it, for the caller to close */
};

/* The child reads nothing, prints into the pipe, and exits with what work returns. */
struct child child_start(int (*work)(const void *argument), const void *argument);

/* /dev/null, for reading and writing. */
int open_null(void);

#endif
