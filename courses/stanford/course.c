/* Stanford CS107. The allocator is handed all its memory at once. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static const char *const FUNCTIONS[ENTRIES] = {"myinit", "mymalloc", "myfree", "myrealloc"};

/* Many allocators without a driver have a mymalloc too. */
static bool recognises(const struct outline *file)
{
    if (defines(file, "myinit"))
        return function_named(file, "myinit")->parameters == TAKES_MORE;
    return defines(file, "mymalloc") && defines(file, "validate_heap");
}

void describe_stanford(struct course *course)
{
    course->title = "Stanford CS107";
    course->recognises = recognises;
    course->caveat = "the course reports utilization and counts instructions, and has no index";
    course->functions = FUNCTIONS;
    course->checkers = "validate_heap";
    course->harness = "segment.c";
    course->memory = MEMORY_SEGMENT;
    course->grows_by = "the segment";
    course->heap_limit = (uint64_t)4 << 30;
    course->util.points = 100;
    course->speed.points = 0;
    course->trace_folder = "samples";
    course->runs_whole_folder = true;
}
