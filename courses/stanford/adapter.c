/* Hands myinit the whole heap. */
#include "driver/heap/memlib_control.h"
#include "launch/subject/subject.h"
#include "memlib.h"

static bool (*myinit)(void *start, size_t size);

static bool mdriver_init_segment(void)
{
    void *start = mem_sbrk((intptr_t)mem_limit());
    return start != (void *)-1 && myinit(start, mem_limit());
}

void course_adapt(struct subject *subject)
{
    myinit = (bool (*)(void *, size_t))subject->facts.init.address;
    subject->init = mdriver_init_segment;
}
