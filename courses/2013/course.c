/* Carnegie Mellon around 2013, and Peking University. */
#include "launch/course/course.h"
#include "launch/build/outline.h"

static bool recognises(const struct outline *file)
{
    return words_hold(&file->directives, "#define malloc mm_malloc") ||
           (defines(file, "mm_calloc") && returns(file, "mm_checkheap", RETURNS_VOID));
}

void describe_2013(struct course *course)
{
    course->title = "2013 edition";
    course->recognises = recognises;
    course->priority = 70;
    course->cflags = "-DMEMLIB_BASIC";
    course->single_file_start = "#define mm_checkheap lab_checkheap";
    course->single_file_end =
        "#undef mm_checkheap\nvoid mm_checkheap(int line)\n{\n    lab_checkheap(line);\n}";
    course->int_steps = course->uses_weights = true;
    course->heap_limit = 100 << 20;
    course->util = (struct ramp){61, 0.60, 0.92};
    course->speed = (struct ramp){39, 0, 13000};
    course->speed_measure = SPEED_TOTAL_KOPS;
    course->table_form = TABLE_WEIGHTED;
    course->autolab_form = AUTOLAB_WHOLE_NUMBERS;
    course->index_joiner = '&';
    course->verbosity = 1;
    course->generation = 2;
    course->traces = words_of(
        "alaska.rep amptjp.rep bash.rep boat.rep cccp.rep chrome.rep coalesce-big.rep "
        "coalescing-bal.rep corners.rep cp-decl.rep exhaust.rep firefox-reddit.rep firefox.rep "
        "hostname.rep login.rep lrucd.rep ls.rep malloc-free.rep malloc.rep needle.rep nlydf.rep "
        "perl.rep qyqyc.rep random.rep random2.rep rm.rep rulsr.rep seglist.rep short2.rep");
}
