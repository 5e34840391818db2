/* Pages that are mapped and unmapped. As in the course, a gap comes at every power of two of calls.
 */
#include <stdio.h>
#include <stdlib.h>

#include "include/memlib_course.h"
#include "launch/heap/regions.h"
#include "launch/subject/subject.h"
#include "memlib.h"

static bool (*file_init)(void);
static size_t map_count;

static void require(bool holds, const char *function, const void *start, size_t size,
                    const char *mistake)
{
    if (holds)
        return;
    fprintf(stderr, "%s of %zu bytes at %p: %s\n", function, size, start, mistake);
    abort();
}

void *mem_map(size_t size)
{
    require(size % mem_pagesize() == 0, "mem_map", NULL, size, "that is not a number of pages");
    map_count++;
    if ((map_count & (map_count - 1)) == 0)
        regions_skip(mem_pagesize(), GAP_OPEN);
    return regions_take(size);
}

void mem_unmap(void *start, size_t size)
{
    require(((uintptr_t)start | size) % mem_pagesize() == 0, "mem_unmap", start, size,
            "those are not whole pages");
    require(regions_hold(start, size), "mem_unmap", start, size, "not all of that is mapped");
    regions_release(start, size);
}

int mem_is_mapped(void *start, size_t size)
{
    return regions_hold(start, size);
}

void mem_reset(void)
{
    regions_reset();
}

size_t mem_mapped_size(void)
{
    return regions_holdings().size;
}

static bool mdriver_init_pages(void)
{
    map_count = 0;
    return file_init();
}

void course_adapt(struct subject *subject)
{
    file_init = subject->init;
    subject->init = mdriver_init_pages;
}
