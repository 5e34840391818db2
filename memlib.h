/* The simulated heap: one range of addresses that grows at its end and never shrinks. */
#ifndef MEMLIB_H
#define MEMLIB_H

#include <stdint.h>
#include <unistd.h>

/*
 * Reserves the address space, or exits with a message. The heap starts empty. The driver has done
 * this already; an allocator that does it again gets the same heap, emptied and zeroed.
 */
void mem_init(void);
void mem_deinit(void);

/* Adds step bytes and returns the first. (void *)-1 and ENOMEM if step < 0 or past the limit. */
void *mem_sbrk(intptr_t step);

/* Empties the heap. Its memory keeps what was written there. */
void mem_reset_brk(void);

void *mem_heap_lo(void); /* the first byte */
void *mem_heap_hi(void); /* the last byte */
size_t mem_heapsize(void);
size_t mem_pagesize(void);

/* Later additions. The older courses' files may use these names for functions of their own. */
#ifndef MEMLIB_BASIC
void *mem_memcpy(void *to, const void *from, size_t size);
void *mem_memset(void *to, int byte, size_t size);
uint64_t mem_read(const void *from, size_t size); /* size is at most 8 */
void mem_write(void *to, uint64_t value, size_t size);

/* Second names for the same. */
void *mm_sbrk(intptr_t step);
void *mm_heap_lo(void);
void *mm_heap_hi(void);
size_t mm_heapsize(void);
size_t mm_pagesize(void);
void *mm_memcpy(void *to, const void *from, size_t size);
void *mm_memset(void *to, int byte, size_t size);
#endif

/* What one course's memlib.h has besides. */
#ifdef MEMLIB_COURSE
#include "memlib_course.h"
#endif

#endif
