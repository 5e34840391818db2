/* The handout's header has tables of two more allocators, which an unoptimized build keeps. */
#include "launch/subject/subject.h"

/* Nothing calls them, so an address is all that they need. */
char libc_init, libc_malloc, libc_realloc, libc_free, libc_check, libc_reset_brk, libc_heap_lo,
    libc_heap_hi;
char bad_init, bad_malloc, bad_realloc, bad_free, bad_check, bad_reset_brk, bad_heap_lo,
    bad_heap_hi;

void course_adapt(struct subject *subject)
{
    (void)subject;
}
