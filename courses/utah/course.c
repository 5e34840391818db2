/* University of Utah CS4400. Memory comes in whole pages, and can be given back. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static const char *const FUNCTIONS[ENTRIES] = {"mm_init", "mm_malloc", "mm_free"};

static bool recognises(const struct outline *file)
{
    return mentions(file, "mem_map");
}

void describe_utah(struct course *course)
{
    course->title = "Utah CS4400";
    course->recognises = recognises;
    course->caveat = "its driver scales util_i by an arbitrary factor between 0.5 and 1";
    course->priority = 30;
    course->functions = FUNCTIONS;
    course->harness = "memlib.c pagemap.c";
    course->cflags = "-DMEMLIB_BASIC -DMEMLIB_COURSE -Dmem_heapsize=mem_mapped_size";
    course->memory = MEMORY_REGIONS;
    course->grows_by = "mem_map";
    course->alignment = 16;
    course->util.points = course->steady_points = 30;
    course->speed_measure = SPEED_TOTAL_KOPS;
    course->speed.high = 7500;
    course->traces =
        words_of("amptjp-bal.rep cccp-bal.rep cp-decl-bal.rep expr-bal.rep coalescing-bal.rep "
                 "random-bal.rep random2-bal.rep binary-bal.rep binary2-bal.rep");
}
