/* What differs between the courses. The values come from courses/NAME/course.sh. */
#ifndef DRIVER_COURSE_H
#define DRIVER_COURSE_H

#include <stdbool.h>
#include <stddef.h>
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
    const char *title; /* empty for the lab's own */
    unsigned alignment;
    uint64_t heap_limit;
    bool int_steps;    /* mem_sbrk takes an int */
    bool uses_weights; /* otherwise every trace counts for everything */
    struct ramp util, speed;
    enum speed_measure speed_measure;
    double reference_kops;
    unsigned static_limit; /* bytes; 0 for none */
    char index_joiner;     /* between the two parts of the "Perf index" line */
    unsigned verbosity;
    const char *const *traces; /* the edition's list, ending in NULL */
    bool runs_whole_folder;    /* the list then only serves to recognise the folder */
    unsigned generation;       /* above 0, the list is looked for in any folder */
};

/* The last has no name. scripts/build/course-table writes this. */
extern const struct course COURSES[];

const struct course *lab_course(void);

/* "a, b or c", for the caller to free. */
char *course_names(void);

/* NULL if there is none of that name. */
const struct course *course_named(const char *name);

#endif
