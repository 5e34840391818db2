/* The side of memlib that drivers and tests use. Allocators see only memlib.h. */
#ifndef MEMLIB_CONTROL_H
#define MEMLIB_CONTROL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct mem_settings {
    size_t limit;      /* the largest heap, in bytes */
    uintptr_t address; /* where to put it if the system allows; 0 for the usual place */
    bool int_steps;    /* the allocator was compiled against mem_sbrk(int) */
};

/* mem_init with other settings, in place of any heap so far. False if they cannot be had. */
bool mem_init_with(struct mem_settings settings);

/* Calls observer after every mem_sbrk, until it is replaced by NULL. */
typedef void mem_observer(size_t old_size, intptr_t step, bool granted);
void mem_observe(mem_observer *observer);

/* How many bytes can be touched without a fault. This runs some way past the break. */
size_t mem_accessible(void);

#endif
