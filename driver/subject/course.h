/* Everything that differs between the editions of the lab. */
#ifndef DRIVER_COURSE_H
#define DRIVER_COURSE_H

#include <stdbool.h>
#include <stdint.h>

enum speed_measure {
    SPEED_VERSUS_LIBC,      /* geometric mean of the traces' speeds as multiples of libc's */
    SPEED_TOTAL_KOPS,       /* all requests over all seconds */
    SPEED_VERSUS_REFERENCE, /* harmonic mean of the traces' Kops, over the reference */
};

/* No points at or below low, all at or above high, linear between. */
struct ramp {
    double points, low, high;
};

struct course {
    const char *name;
    unsigned alignment;
    uint64_t heap_limit;
    bool int_steps;    /* mem_sbrk takes an int */
    bool uses_weights; /* otherwise every trace counts for everything */
    struct ramp util, speed;
    enum speed_measure speed_measure;
    char index_joiner; /* between the two parts of the "Perf index" line */
    unsigned verbosity;
    const char *const *traces; /* the edition's list, ending in NULL */
    bool runs_whole_folder;    /* the list then only serves to recognise the folder */
};

/* The first is the lab's own, and the last has no name. */
extern const struct course COURSES[];

/* The fastest of the 2016 edition's per-CPU references, in Kops. */
enum { DEFAULT_REFERENCE_KOPS = 9261 };

/* NULL if there is none of that name. */
const struct course *course_named(const char *name);

#endif
