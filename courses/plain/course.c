/* An allocator that was written for no driver: a malloc and a free, over sbrk, mmap or an array. */
#include "launch/course/course.h"
#include "launch/build/pairs.h"

void describe_lab(struct course *course);

static const char *const FUNCTIONS[ENTRIES] = {NULL};

static bool uses(const struct outline *file, const char *function)
{
    return mentions(file, function) && !function_named(file, function);
}

static bool recognises(const struct outline *file)
{
    bool is_for_a_handout =
        uses(file, "mem_sbrk") || uses(file, "mm_sbrk") || uses(file, "csbrk") ||
        (defines(file, "mm_init") && (includes(file, "mm.h") || includes(file, "memlib.h")));
    return !is_for_a_handout && first_malloc(file);
}

void describe_plain(struct course *course)
{
    describe_lab(course);
    course->recognises = recognises;
    course->priority = 100;
    course->is_plain = course->starts_afresh = course->is_lenient = true;
    course->functions = FUNCTIONS;
    course->harness = "";
    course->simulated =
        "sbrk brk my_sbrk mmap mmap64 munmap mremap malloc calloc realloc free "
        "aligned_alloc posix_memalign strdup atexit pthread_atfork on_exit open open64 "
        "memfd_create shm_open close fopen fopen64 fclose pthread_key_create "
        "pthread_key_delete";
    /* With one thread, its variables can be statics, which start afresh. */
    course->cflags = "-D__thread= -D_Thread_local= -fno-builtin-malloc -fno-builtin-calloc "
                     "-fno-builtin-realloc -fno-builtin-free";
    course->memory = MEMORY_REGIONS;
    course->grows_by = "the driver";
    course->heap_limit = (uint64_t)4 << 30;
}
