/* What differs between the courses. The values come from courses/NAME/course.sh. */
#ifndef DRIVER_COURSE_H
#define DRIVER_COURSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How an allocator gets memory, and so what it is charged for. All but the first come zeroed. */
enum memory_model {
    MEMORY_BREAK,   /* from mem_sbrk; the size at the end */
    MEMORY_SEGMENT, /* all at once; up to the end of the highest payload */
    MEMORY_REGIONS, /* in pieces with gaps between; the most that it held at a time */
};

enum speed_measure {
    SPEED_VERSUS_LIBC,            /* geometric mean of the traces' speeds as multiples of libc's */
    SPEED_TOTAL_KOPS,             /* all requests over all seconds */
    SPEED_VERSUS_REFERENCE,       /* harmonic mean of the traces' Kops, over the reference */
    SPEED_TOTAL_VERSUS_REFERENCE, /* all requests over all seconds, over the reference */
    SPEED_EACH_VERSUS_LIBC, /* each trace earns its share; no more than the reference is asked */
};

/* No points at or below low, all at or above high, linear between. */
struct ramp {
    double points, low, high;
};

/* For the course's earlier deadline. Without points for utilization, it has none. */
struct checkpoint {
    struct ramp util, speed;
    double reference_kops;
};

/* How the course's own driver prints, for --stock. */
enum table_form {
    TABLE_NUMBERED,       /* traces go by their numbers */
    TABLE_WEIGHTED,       /* by their paths, with a mark for the weight; -s is for the whole run */
    TABLE_WEIGHTED_MSECS, /* the same in milliseconds, with -T, and the index has a decimal */
};

enum autolab_form {
    AUTOLAB_DEDUCTIONS,    /* JSON, with score, deductions, Kops and utilization */
    AUTOLAB_WHOLE_NUMBERS, /* JSON, with score, index, Kops and utilization */
    AUTOLAB_STRING,        /* AUTORESULT_STRING=correct:index:Kops:utilization */
};

/* courses/shared/defaults.sh explains the fields. */
struct course {
    const char *name, *title, *caveat;

    /* These go with the interface. */
    enum memory_model memory;
    const char *grows_by;
    bool int_steps;
    uint64_t largest_request;
    bool has_either_width;

    /* These are the rules, which may be another course's. */
    unsigned alignment;
    uint64_t heap_limit, heap_allowance;
    bool is_lenient;
    unsigned static_limit;
    bool uses_weights;
    struct ramp util, speed;
    double steady_points;
    enum speed_measure speed_measure;
    double reference_kops;
    struct checkpoint checkpoint;
    enum table_form table_form;
    enum autolab_form autolab_form;
    char index_joiner;
    unsigned verbosity;

    const char *const *traces; /* ends in NULL */
    const char *trace_folder;
    bool runs_whole_folder;
    unsigned generation;
};

/* The course's limit, as far as this word size can reserve it. */
static inline uint64_t usual_heap_limit(const struct course *course)
{
    return course->heap_limit <= SIZE_MAX / 4 ? course->heap_limit : SIZE_MAX / 4 + 1;
}

static inline bool uses_reference(const struct course *course)
{
    return course->speed_measure == SPEED_VERSUS_REFERENCE ||
           course->speed_measure == SPEED_TOTAL_VERSUS_REFERENCE;
}

/* The last has no name. scripts/build/course-table writes this. */
extern const struct course COURSES[];

/* NULL if there is none of that name. */
const struct course *course_named(const char *name);
const struct course *lab_course(void);

/* "a, b or c", for the caller to free. */
char *course_names(void);

#endif
