/* The CS:APP self-study handout, on which most schools' copies are based. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static bool recognises(const struct outline *file)
{
    return defines_variable(file, "team");
}

void describe_2002(struct course *course)
{
    course->title = "2002 edition";
    course->recognises = recognises;
    course->priority = 60;
    course->is_default = course->int_steps = course->has_either_width = true;
    course->cflags = "-DMEMLIB_BASIC";
    course->single_file_end = "team_t team = {\"malloclab\", MM_NAME, \"malloclab\", \"\", \"\"};";
    course->heap_limit = 20 << 20;
    course->speed_measure = SPEED_TOTAL_KOPS;
    course->speed.high = 600;
    course->generation = 1;
    course->traces = words_of("amptjp-bal.rep cccp-bal.rep cp-decl-bal.rep expr-bal.rep "
                              "coalescing-bal.rep random-bal.rep random2-bal.rep binary-bal.rep "
                              "binary2-bal.rep realloc-bal.rep realloc2-bal.rep");
}
