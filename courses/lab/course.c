/* The lab's own interface and rules. config.h has the numbers. */
#include "launch/course/course.h"
#include "config.h"
#include "launch/build/outline.h"

static const char *const TRACES[] = {DEFAULT_TRACES};

static bool recognises(const struct outline *file)
{
    return mentions(file, "mm_course [ ] = \"lab\"") ||
           (returns(file, "mm_checkheap", RETURNS_BOOL) && !words_hold(&file->types, "bool"));
}

void describe_lab(struct course *course)
{
    course->recognises = recognises;
    course->priority = 80;
    course->is_lenient = false;
    course->uses_weights = true;
    course->util.points = UTIL_POINTS;
    course->speed.points = SPEED_POINTS;
    course->full_marks = UTIL_POINTS + SPEED_POINTS;
    course->trace_points = TRACE_POINTS;
    course->hints = HINTS;
    limit_statics(course, STATIC_LIMIT, STATIC_PENALTY);
    for (size_t i = 0; i < sizeof TRACES / sizeof *TRACES; i++)
        words_add(&course->traces, "%s", TRACES[i]);
}
