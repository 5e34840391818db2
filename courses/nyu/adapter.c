/* The two helpers of the course's memlib, and a checker that returns a struct. */
#include <stdint.h>

#include "include/heap_info.h"
#include "include/memlib_course.h"
#include "launch/subject/subject.h"

static heap_info_t (*count_chunks)(bool verbose);

size_t align(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

bool is_aligned(char *address)
{
    return (uintptr_t)address % ALIGNMENT == 0;
}

/* It fails by its assertions. */
static bool mdriver_checker_counts(int line)
{
    (void)line;
    count_chunks(false);
    return true;
}

void course_adapt(struct subject *subject)
{
    if (subject->facts.checker_kind != CHECKER_INT)
        return;
    count_chunks = (heap_info_t(*)(bool))subject->facts.checker.address;
    subject->checker = mdriver_checker_counts;
}
