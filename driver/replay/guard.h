/* Fills new heap memory ahead of the break, and notices writes that land there. */
#ifndef DRIVER_GUARD_H
#define DRIVER_GUARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* As sizes they are huge and as pointers invalid. They differ in every flag that a tag may have. */
enum { JUNK_BYTE = 0xA5, OTHER_JUNK_BYTE = 0x5A };
static const size_t GUARD_INTACT = SIZE_MAX;

/* Empties the heap and watches it grow. Unless it fills, it sees no writes. */
void guard_start(unsigned char filler, bool fills);
bool guard_stop(void); /* whether the allocator has called mem_init meanwhile */

/* A write past the break. */
struct trespass {
    size_t offset;    /* in the heap, or GUARD_INTACT */
    size_t heap_size; /* when it was found */
};

/* Looks at up to reach bytes past the break, and at all that the heap has since grown over. */
struct trespass guard_inspect(size_t reach);

/* Whether mem_sbrk refused a step since the last call of this, and which. */
bool guard_take_refusal(intptr_t *step);

#endif
