#include "course.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "driver/support/support.h"

static const char *const FUNCTIONS[] = {"mm_init", "mm_malloc", "mm_free", "mm_realloc",
                                        "mm_calloc"};

static const struct course USUAL = {
    .title = "",
    .caveat = "",
    .priority = 50,
    .functions = FUNCTIONS,
    .checkers = "mm_checkheap mm_check",
    .declares = "",
    .types = "",
    .edited_header = "",
    .companion = "",
    .harness = "memlib.c",
    .simulated = "",
    .cflags = "",
    .single_file_start = "",
    .single_file_end = "",
    .grows_by = "mem_sbrk",
    .alignment = 8,
    .heap_limit = DEFAULT_MAX_HEAP,
    .is_lenient = true,
    .full_marks = 100,
    .util = {60, 0, 1},
    .speed = {40, 0, 1},
    .index_joiner = '+',
    .hints = "",
    .giant_traces = "",
    .unfit_traces = "",
    .trace_folder = "traces",
};

/* The build defines EACH_COURSE as COURSE(NAME in C, NAME) for every courses/NAME/course.c. */
#define COURSE(id, name) void describe_##id(struct course *course);
EACH_COURSE
#undef COURSE

const struct course *all_courses(void)
{
    static const struct {
        const char *name;
        void (*describe)(struct course *course);
#define COURSE(id, name) {#name, describe_##id},
    } FOLDERS[] = {EACH_COURSE};
    enum { COUNT = sizeof FOLDERS / sizeof *FOLDERS };
    static struct course courses[COUNT + 1];
    for (size_t i = 0; i < COUNT && !courses[i].name; i++) {
        courses[i] = USUAL;
        courses[i].name = FOLDERS[i].name;
        FOLDERS[i].describe(&courses[i]);
    }
    return courses;
}

const struct course *course_named(const char *name)
{
    for (const struct course *course = all_courses(); course->name; course++)
        if (strcmp(course->name, name) == 0)
            return course;
    return NULL;
}

const struct course *lab_course(void)
{
    return course_named("lab");
}

const struct course *default_course(void)
{
    const struct course *course = all_courses();
    while (course[1].name && !course->is_default)
        course++;
    return course;
}

char *course_names(void)
{
    char *names = new_string("%s", all_courses()->name);
    for (const struct course *course = all_courses() + 1; course->name; course++) {
        char *longer = new_string("%s%s%s", names, course[1].name ? ", " : " or ", course->name);
        free(names);
        names = longer;
    }
    return names;
}

void limit_statics(struct course *course, unsigned bytes, double penalty)
{
    course->static_limit = penalty > 0 ? bytes : 0;
    course->points_a_static_byte = course->most_static_points = penalty;
}

double deduction_for(const struct course *course, uint64_t static_bytes)
{
    double excess = (double)static_bytes - course->static_limit;
    return fmax(0, fmin(excess * course->points_a_static_byte, course->most_static_points));
}

struct rules rules_of(const struct course *course)
{
    return (struct rules){.name = course->name,
                          .heap_limit = usual_heap_limit(course),
                          .heap_allowance = course->heap_allowance,
                          .is_lenient = course->is_lenient,
                          .uses_weights = course->uses_weights,
                          .full_marks = course->full_marks,
                          .util = course->util,
                          .speed = course->speed,
                          .steady_points = course->steady_points,
                          .speed_measure = course->speed_measure,
                          .reference_kops = course->reference_kops,
                          .index_joiner = course->index_joiner};
}
