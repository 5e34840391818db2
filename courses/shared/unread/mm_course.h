/* What mm.h holds in a build through pkg-config, where nothing has read the file beforehand. */
#ifndef MM_COURSE_H
#define MM_COURSE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "mm_team.h"

/* Sizes are size_t in most courses and uint32_t in some, so they are left open where C allows. */
#if __STDC_VERSION__ <= 201710L
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
void *mm_malloc(), *mm_realloc(), *mm_calloc();
#pragma GCC diagnostic pop
#else
void *mm_malloc(size_t size);
void *mm_realloc(void *payload, size_t size);
void *mm_calloc(size_t count, size_t size);
#endif
void mm_free(void *payload);

/*
 * No prototype suits every checker, yet files call theirs before they define it. So a mention whose
 * argument starts with a type, or is empty, stays as it is, and any other goes through the driver.
 */
bool mdriver_call_checker(int line);
#define MM_STARTS_WITH_ , mm_checkheap,
#define MM_STARTS_WITH_int , mm_checkheap,
#define MM_STARTS_WITH_void , mm_checkheap,
#define MM_STARTS_WITH_const , mm_checkheap,
#define MM_SECOND(first, second, ...) second
#define MM_CHECKER_NAME(...) MM_SECOND(__VA_ARGS__, mdriver_call_checker, )
#define mm_checkheap(...) MM_CHECKER_NAME(MM_STARTS_WITH_##__VA_ARGS__)(__VA_ARGS__)

#endif
