/* How a handout's Makefile compiles a source. It is read as text, and never run. */
#ifndef LAUNCH_MAKEFILE_H
#define LAUNCH_MAKEFILE_H

#include "launch/support/words.h"

struct makefile {
    unsigned bits;         /* or 0 */
    const char *level;     /* the -O option, or NULL */
    const char *standard;  /* the -std option, or NULL */
    struct words machine;  /* -march and the other -m options, but for the word size */
    struct words folders;  /* of -I, as they are written */
    struct words macros;   /* the -D and -U options */
    struct words included; /* the paths that it includes, whether they are there or not */
};

/* source is the path from the Makefile's folder. */
struct makefile makefile_read(const char *text, const char *folder, const char *source);

#endif
