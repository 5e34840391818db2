/* Seoul National University's older handout, whose mm_init gets the driver's list of ranges. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

void describe_2002(struct course *course);

static const char *const FUNCTIONS[ENTRIES] = {"mm_init", "mm_malloc", "mm_free", NULL,
                                               "mm_calloc"};

static const char *obstacle(const struct outline *file)
{
    return mentions(file, "ds_sbrk") && !mentions(file, "mem_sbrk") &&
                   mentions(file, "ds_heap_stat")
               ? "is for SNU's newer lab, over ds_sbrk. We cannot run that interface, so this says "
                 "nothing about the file"
               : NULL;
}

static bool recognises(const struct outline *file)
{
    return obstacle(file) || (defines(file, "mm_init") && mentions(file, "range_t") &&
                              function_named(file, "mm_init")->parameters != TAKES_NOTHING);
}

void describe_snu(struct course *course)
{
    describe_2002(course);
    course->title = "SNU edition";
    course->recognises = recognises;
    course->obstacle = obstacle;
    course->priority = 40;
    course->is_default = false;
    course->functions = FUNCTIONS; /* the handout's realloc is a stub that no trace calls */
    course->types = "range_t";
    course->heap_limit = 64 << 20;
    course->util.points = 70;
    course->speed.points = 30;
    course->generation = 0;
    /* These test what only this course asks for: a double free, and mm_exit. */
    course->unfit_traces = "double-free.rep memory-leak.rep";
    words_free(&course->traces);
    course->traces = words_of("short2-bal.rep random-bal.rep random2-bal.rep binary-bal.rep "
                              "binary2-bal.rep amptjp-bal.rep cccp-bal.rep");
}
