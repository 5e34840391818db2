/* sbrk, mmap and libc's malloc on the simulated heap. A plain file's calls are pointed here. */
#ifndef LAUNCH_SYSTEM_CALLS_H
#define LAUNCH_SYSTEM_CALLS_H

#include <stddef.h>

enum { MOST_FAR_MAPPINGS = 8 };

/* Those at an address that was asked for, and that the heap does not reach. They are real ones. */
struct far_mappings {
    struct far_mapping {
        char *start;
        size_t size;
    } list[MOST_FAR_MAPPINGS];
    size_t count;
};
struct far_mappings far_mappings(void);

/* Takes back all that they have given. */
void system_calls_reset(void);

#endif
