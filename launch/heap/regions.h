/* The simulated heap, handed out in pieces that need not be adjacent. New memory is zero. */
#ifndef LAUNCH_REGIONS_H
#define LAUNCH_REGIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Takes everything back. */
void regions_reset(void);

/* These return NULL if there is no room. The second uses released pages again. */
void *regions_append(size_t size);
void *regions_take(size_t size);

/* Leaves a gap before the next piece to be appended. A closed one faults, if it is whole pages. */
enum gap { GAP_OPEN, GAP_CLOSED };
void regions_skip(size_t size, enum gap gap);

/* Whole pages that are held. They fault until they are taken again. */
void regions_release(void *start, size_t size);

/* For whole pages: takes those that follow a piece if they are free, or moves the piece. */
bool regions_take_at(void *start, size_t size);
void *regions_move(void *start, size_t old_size, size_t size);

/* Whether the heap can grow to hold those pages. If so, the second takes them if they are free. */
bool regions_reach(const void *start, size_t size);
bool regions_take_wished(void *start, size_t size);

/*
 * As sbrk, but NULL on failure. The break starts at the heap's start. So that it can grow on,
 * regions_take leaves it that much room, which is whole pages.
 */
void *regions_move_break(intptr_t step);
void regions_leave_room(size_t bytes);

/* For what the allocator holds outside the heap. */
void regions_charge_outside(ptrdiff_t change);

bool regions_hold(const void *start, size_t size);

struct holdings {
    size_t size, outside; /* the second is part of the first */
    size_t peak, highest_break;
};
struct holdings regions_holdings(void);

#endif
