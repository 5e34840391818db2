#ifndef TESTS_FRESH_H
#define TESTS_FRESH_H

#include "driver/heap/memlib_control.h"
#include "expect.h"
#include "mm.h"

/* Starts the allocator on a new heap with this limit. */
static inline void start_afresh(size_t limit)
{
    EXPECT(mem_init_with((struct mem_settings){.limit = limit}));
    EXPECT(mm_init() == 0);
}

#endif
