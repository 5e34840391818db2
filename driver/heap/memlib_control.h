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
    bool is_kept;      /* mem_init only wipes this heap, and mem_deinit leaves it */
    bool has_front;    /* the memory just before it can be read */
    bool is_borrowed; /* the memory at the address is not ours to map: an array, or a sparse heap */
};

/* mem_init with other settings, in place of any heap so far. False if they cannot be had. */
bool mem_init_with(struct mem_settings settings);

/* Is told of every mem_sbrk, and of mem_init on a kept heap, until it is replaced by NULL. */
struct mem_observer {
    void (*after_sbrk)(size_t old_size, intptr_t step, bool granted);
    void (*after_init)(void);
};
void mem_observe(const struct mem_observer *observer);

/* While there is an observer, the heap grows only in the calls before this one. 0 ends that. */
void mem_refuse_from(uint64_t call);

/* Empties the heap, and makes all its memory zero again. */
void mem_wipe(void);

/* Puts new pages in the place of these: zeroed ones, or ones that fault. */
bool mem_replace_pages(void *start, size_t size, bool are_open);

size_t mem_limit(void);
bool mem_is_borrowed(void);

/* How many bytes can be touched without a fault. This runs some way past the break. */
size_t mem_accessible(void);

#endif
