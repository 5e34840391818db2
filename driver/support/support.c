#include "support.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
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

void print_plain(FILE *out, const char *text)
{
    for (; *text; text += larger(control_length(text), 1))
        fputc(control_length(text) ? '?' : *text, out);
}

struct size_text format_size(uint64_t bytes)
{
    static const char *const UNITS[] = {"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    struct size_text size;
    if (bytes < 1024) {
        snprintf(size.text, sizeof size.text, "%u byte%s", (unsigned)bytes, plural(bytes));
        return size;
    }
    size_t rank = 0;
    uint64_t unit = 1024;
    for (; bytes / unit >= 1024; unit *= 1024)
        rank++;
    snprintf(size.text, sizeof size.text, "%.*f %s", bytes % unit != 0,
             (double)bytes / (double)unit, UNITS[rank]);
    return size;
}

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool folder_holds(const char *folder, const char *name)
{
    char *path = path_in(folder, name);
    bool found = is_file(path);
    free(path);
    return found;
}

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_in(const char *folder, const char *name)
{
    bool has_slash = *folder && folder[strlen(folder) - 1] == '/';
    return new_string("%s%s%s", folder, has_slash ? "" : "/", name);
}

static bool progress_visible;

void progress_show(const char *format, ...)
{
    if (!isatty(STDERR_FILENO))
        return;
    char line[80]; /* a line that wraps could not be erased */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fputc('\r', stderr);
    print_message(stderr, "%s", line);
    fputs("\033[K", stderr);
    progress_visible = true;
}

void progress_clear(void)
{
    if (progress_visible)
        fputs("\r\033[K", stderr);
    progress_visible = false;
}
