/* MIT 6.172. Each trace's speed is held against libc's. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static const char *const FUNCTIONS[ENTRIES] = {"my_init", "my_malloc", "my_free", "my_realloc"};

static bool recognises(const struct outline *file)
{
    return defines(file, "my_init") && (mentions(file, "mem_sbrk") || includes(file, "memlib.h"));
}

void describe_mit(struct course *course)
{
    course->title = "MIT 6.172";
    course->recognises = recognises;
    course->functions = FUNCTIONS;
    course->checkers = "my_check";
    course->declares = "my_reset_brk my_heap_lo my_heap_hi";
    course->edited_header = "allocator.h";
    course->cflags = "-DMEMLIB_BASIC -DNDEBUG";
    course->int_steps = course->runs_whole_folder = true;
    course->heap_limit = 50 << 20;
    course->heap_allowance = 40 << 10;
    course->util.points = 50;
    course->speed = (struct ramp){50, 0, 1.1};
    course->speed_measure = SPEED_EACH_VERSUS_LIBC;
    course->reference_kops = 64000;
}
