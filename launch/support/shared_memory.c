#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* memfd_create */
#endif

#include "shared_memory.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "output_file.h"

static int new_file(void)
{
#ifdef MFD_CLOEXEC
    return memfd_create("mdriver", 0);
#else
    FILE *file = tmpfile();
    int descriptor = file ? dup(fileno(file)) : -1;
    if (file)
        fclose(file);
    return descriptor;
#endif
}

/* Whole pages, so that the files can be mapped end to end. */
static size_t largest_file(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return (size_t)larger(smaller(file_size_limit(), SIZE_MAX) / page, 1) * page;
}

/* Takes the next descriptor of a name. -1 at its end. */
static int next_file(const char **name)
{
    char *end = NULL;
    long descriptor = strtol(*name, &end, 10);
    bool has_number = end > *name;
    *name = end;
    return has_number ? (int)descriptor : -1;
}

static size_t size_of_file(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
}

void *shared_memory_join(const char *name)
{
    size_t size = 0;
    int file = -1;
    for (const char *rest = name; (file = next_file(&rest)) >= 0;)
        size += size_of_file(file);
    char *start = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    for (char *next = start; (file = next_file(&name)) >= 0; next += size_of_file(file)) {
        if (mmap(next, size_of_file(file), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file,
                 0) == MAP_FAILED) {
            munmap(start, size);
            return NULL;
        }
    }
    return start;
}

static bool add_file(struct shared_memory *memory, size_t size)
{
    int file = new_file();
    if (file < 0)
        return false;
    char *longer = new_string("%s %d", memory->name ? memory->name : "", file);
    free(memory->name);
    memory->name = longer;
    return ftruncate(file, (off_t)size) == 0;
}

struct shared_memory shared_memory_create(size_t size)
{
    struct shared_memory memory = {NULL, size, NULL};
    size_t largest = largest_file();
    bool has_files = size > 0;
    for (uint64_t done = 0; has_files && done < size; done += largest)
        has_files = add_file(&memory, (size_t)smaller(size - done, largest));
    memory.start = has_files ? shared_memory_join(memory.name) : NULL;
    if (!memory.start)
        shared_memory_free(&memory);
    return memory;
}

void shared_memory_free(struct shared_memory *memory)
{
    if (memory->start)
        munmap(memory->start, memory->size);
    int file = -1;
    for (const char *rest = memory->name; rest && (file = next_file(&rest)) >= 0;)
        close(file);
    free(memory->name);
    *memory = (struct shared_memory){0};
}
