#include "support.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

const char *program_name = "mdriver";
void (*before_dying)(void);

size_t control_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] == 0xC2 && bytes[1] >= 0x80 && bytes[1] < 0xA0)
        return 2;
    return (*bytes > 0 && *bytes < ' ') || *bytes == 0x7F;
}

static void print_tamed(FILE *out, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, copy) + 1;
    va_end(copy);
    char *text = malloc(size);
    if (text)
        vsnprintf(text, size, format, arguments);
    for (char *next = text; next && *next; next++)
        if (*next != '\n' && *next != '\t')
            memset(next, '?', control_length(next));
    fputs(text ? text : "out of memory", out);
    free(text);
}

void print_message(FILE *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_tamed(out, format, arguments);
    va_end(arguments);
}

void die(const char *format, ...)
{
    fflush(stdout);
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program_name);
    print_tamed(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    if (before_dying)
        before_dying();
    _exit(STATUS_BAD_INPUT); /* exit would look like the allocator's doing to crash.c */
}

static void do_nothing(int number)
{
    (void)number;
}

/* With a handler, and not SIG_IGN, so that the programs which we start are left as they were. */
void survive_file_limit(void)
{
    sigaction(SIGXFSZ, &(struct sigaction){.sa_handler = do_nothing}, NULL);
}

uint64_t file_size_limit(void)
{
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

void *new_array(size_t count, size_t size)
{
    void *array = calloc(count ? count : 1, size);
    if (!array)
        die("out of memory");
    return array;
}

void *resize_array(void *array, size_t count, size_t size)
{
    void *resized = count <= SIZE_MAX / size ? realloc(array, count ? count * size : 1) : NULL;
    if (!resized)
        die("out of memory");
    return resized;
}

void *copy_array(const void *array, size_t count, size_t size)
{
    return array ? memcpy(new_array(count, size), array, count * size) : NULL;
}

char *new_string_from(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, again) + 1;
    va_end(again);
    char *string = new_array(size, 1);
    vsnprintf(string, size, format, arguments);
    return string;
}

char *new_string(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *string = new_string_from(format, arguments);
    va_end(arguments);
    return string;
}

void *map_pages(size_t bytes, enum sharing sharing)
{
    int flags = MAP_ANONYMOUS | MAP_NORESERVE;
    flags |= sharing == PAGES_SHARED ? MAP_SHARED : MAP_PRIVATE;
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (pages == MAP_FAILED)
        die("cannot map %zu bytes: %s", bytes, strerror(errno));
    return pages;
}

void unmap_pages(void *pages, size_t bytes)
{
    munmap(pages, bytes);
}

double monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    /* Counting from the first call keeps nanoseconds exact in a double. */
    static time_t origin;
    if (origin == 0)
        origin = now.tv_sec;
    return (double)(now.tv_sec - origin) + (double)now.tv_nsec * 1e-9;
}

double cpu_seconds(void)
{
    struct timespec used;
    if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used) != 0)
        return monotonic_seconds();
    return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

const char *environment_or(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}

bool parse_count(const char *text, uint64_t *value)
{
    uint64_t sum = 0;
    for (const char *next = text; *next; next++) {
        unsigned digit = (unsigned)*next - '0';
        if (digit > 9 || sum > UINT64_MAX / 10 || sum * 10 > UINT64_MAX - digit)
            return false;
        sum = sum * 10 + digit;
    }
    *value = sum;
    return *text != '\0';
}
