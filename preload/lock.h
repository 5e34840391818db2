/* The one lock around the allocator. A program without threads never takes it. */
#ifndef PRELOAD_LOCK_H
#define PRELOAD_LOCK_H

#include <stdbool.h>

/*
 * False, with nothing to unlock, if this thread is inside the allocator already, as when a
 * student's mm_malloc calls printf and that calls malloc.
 */
bool lock_heap(void);
void unlock_heap(void);

#endif
