/* What differs between the courses. The values come from courses/NAME/course.c. */
#ifndef LAUNCH_COURSE_H
#define LAUNCH_COURSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/score/score.h"
#include "launch/support/words.h"

/* How an allocator gets memory, and so what it is charged for. All but the first come zeroed. */
enum memory_model {
    MEMORY_BREAK,   /* from mem_sbrk; the size at the end */
    MEMORY_SEGMENT, /* all at once; up to the end of the highest payload */
    MEMORY_REGIONS, /* in pieces with gaps between; the most that it held at a time */
    MEMORY_POOL,    /* in pieces too, but only as far as its payloads reach */
};

static inline bool comes_in_pieces(enum memory_model model)
{
    return model == MEMORY_REGIONS || model == MEMORY_POOL;
}

static inline bool is_charged_by_reach(enum memory_model model)
{
    return model == MEMORY_SEGMENT || model == MEMORY_POOL;
}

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

/* What an allocator defines. Without a realloc, a resize is a malloc and a free. */
enum entry { ENTRY_INIT, ENTRY_MALLOC, ENTRY_FREE, ENTRY_REALLOC, ENTRY_CALLOC, ENTRIES };

struct outline;

/* A course's function changes what differs from USUAL in course.c. Lists have spaces between. */
struct course {
    const char *name, *title;
    const char *caveat; /* why the index can never be the course's own, or "" */

    /* How its files are known. launch/build/outline.h has the questions that can be asked. */
    bool (*recognises)(const struct outline *file); /* or NULL, and then --course must name it */
    const char *(*obstacle)(const struct outline *file); /* why we cannot run it; or NULL */
    unsigned priority; /* courses are asked in this order, lowest first */
    bool is_default;   /* for a file that shows no sign of any */
    bool is_plain;     /* it has no driver, so each file has its own names and limits */

    /* How they are built. */
    const char *const *functions; /* by enum entry; NULL for one that the course does not have */
    const char *checkers;         /* the first that the file defines is used */
    const char *declares, *types; /* the other functions and types of the course's headers */
    const char *edited_header;    /* that students change, so that ours may not do */
    const char *companion;        /* sources beside the file that always belong to it */
    const char *harness;          /* and those that never do */
    const char *simulated;        /* calls of NAME go to mdriver_simulated_NAME in its adapter */
    const char *cflags;
    /* Adds what differs by term: room, least-alignment, later-passes, or its adapter's keys. */
    void (*read_term)(const struct outline *file, struct words *manifest); /* or NULL */
    const char *single_file_start, *single_file_end; /* around a variant, for `make single-file` */

    /* How they run. */
    enum memory_model memory;
    const char *grows_by;
    bool int_steps;           /* mem_sbrk takes 32 bits */
    uint64_t largest_request; /* traces with a larger one are skipped; 0 for no limit */
    bool starts_afresh;       /* its statics do, for each pass */
    bool forbids_null;        /* for free and realloc, so its adapter passes none on */
    bool has_either_width;    /* files may be written for 32 bits or for 64 */

    /* The rules, which may be applied to another course's file. */
    unsigned alignment;
    uint64_t heap_limit;
    uint64_t heap_allowance; /* a smaller peak or heap counts as this large */
    bool is_lenient;         /* what the course's driver cannot see is only a warning */
    unsigned static_limit;   /* bytes of writable static data; 0 for no limit */
    double points_a_static_byte, most_static_points; /* that more than this costs */
    bool borrows_rules; /* it has no score and no traces, so these are the lab's */
    bool uses_weights;
    double full_marks;
    struct ramp util, speed;
    double steady_points; /* for the utilization after each request, as a geometric mean */
    double trace_points;  /* for each trace that passes, on top of the index */
    const char *hints;    /* as for --hints, or "" */
    enum speed_measure speed_measure;
    double reference_kops;
    struct checkpoint checkpoint;
    enum table_form table_form;
    enum autolab_form autolab_form;
    char index_joiner;
    unsigned verbosity;

    struct words traces;
    const char *giant_traces; /* that its emulating driver adds */
    double giant_penalty;     /* in points, if one of those fails */
    const char *unfit_traces; /* in the handout's list, but not for this driver */
    const char *trace_folder; /* in the handout */
    bool runs_whole_folder;   /* the list then only serves to recognise the folder */
    unsigned generation; /* of the CS:APP editions, or 0. In any folder, the latest list wins */
};

/* The function that shows a file to be one of its allocators. NULL for the plain course. */
static inline const char *telltale_function(const struct course *course)
{
    return course->functions[course->functions[ENTRY_INIT] ? ENTRY_INIT : ENTRY_MALLOC];
}

/* The course's limit, as far as this word size can reserve it. */
static inline uint64_t usual_heap_limit(const struct course *course)
{
    return course->heap_limit <= SIZE_MAX / 4 ? course->heap_limit : SIZE_MAX / 4 + 1;
}

/* One byte too many costs the whole penalty. Without a penalty, there is no limit. */
void limit_statics(struct course *course, unsigned bytes, double penalty);

/* For its writable static data. */
double deduction_for(const struct course *course, uint64_t static_bytes);

struct rules rules_of(const struct course *course);

/* The last has no name. */
const struct course *all_courses(void);

/* NULL if there is none of that name. */
const struct course *course_named(const char *name);
const struct course *lab_course(void);
const struct course *default_course(void);

/* "a, b or c", for the caller to free. */
char *course_names(void);

#endif
