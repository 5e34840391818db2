/* NYU's Computer Systems Organization: the 2002 names, and a checker that counts. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

void describe_2002(struct course *course);

static bool recognises(const struct outline *file)
{
    return mentions(file, "heap_info_t") || includes(file, "mm-common.h");
}

void describe_nyu(struct course *course)
{
    describe_2002(course);
    course->title = "NYU edition";
    course->recognises = recognises;
    course->priority = 40;
    course->is_default = course->has_either_width = false;
    course->types = "heap_info_t";
    course->edited_header = "mm-implicit.h";
    course->cflags = "-DMEMLIB_BASIC -DMEMLIB_COURSE";
    course->alignment = 16;
    course->heap_limit = 200 << 20;
    course->speed_measure = SPEED_EACH_VERSUS_LIBC;
    course->speed.high = 1;
    course->generation = 0;
}
