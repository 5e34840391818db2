/*
 * How the driver's sources are divided for the compiler. Starting that and reading the headers
 * takes longer than compiling most files, so those of one folder and one -O level are compiled as
 * one. Their static names must therefore differ.
 */
#ifndef LAUNCH_UNITS_H
#define LAUNCH_UNITS_H

#include <stdint.h>

#include "launch/support/words.h"

/* Has the headers that a course may include by the names which they had in earlier releases. */
static const char RELEASED_HEADERS[] = "courses/shared/released";

struct unit {
    const char *name; /* the folder, or the one file without .c; and the level unless that is -O0 */
    struct words flags;
    struct words sources; /* from the top of the lab */
    uint64_t digest;      /* of all that goes into it */
};

/* The last has no name. They are never freed. */
struct unit *driver_units(const char *lab);

/* Of every source and header that the driver and the courses have. */
uint64_t driver_digest(const char *lab);

#endif
