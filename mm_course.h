/*
 * What a course's file expects of mm.h. MM_INTERFACE is 2002, 2013 or 2016, or 0 where nothing has
 * looked at the file beforehand (a build through pkg-config).
 */
#ifndef MM_COURSE_H
#define MM_COURSE_H

#include <stdio.h>

/* Files of the older editions are free to define a bool of their own. */
#if MM_INTERFACE == 2016 || MM_INTERFACE == 0
#include <stdbool.h>
#endif

void *mm_malloc(size_t size);
void mm_free(void *payload);
void *mm_realloc(void *payload, size_t size);

#if MM_INTERFACE == 2002 || MM_INTERFACE == 0
typedef struct {
    char *teamname;
    char *name1, *id1;
    char *name2, *id2;
} team_t;
extern team_t team;
#endif

#if MM_INTERFACE != 2002
void *mm_calloc(size_t count, size_t size);
#endif

#if MM_INTERFACE == 2016
bool mm_init(void);
#elif MM_INTERFACE != 0
int mm_init(void);
#endif

/* Solutions disagree on what the checker returns, so the build passes on what this one chose. */
#ifdef MM_CHECKER_TYPE
MM_CHECKER_TYPE mm_checkheap(int line);
#endif

#if MM_INTERFACE == 0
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

#endif
