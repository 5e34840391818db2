/* Exit statuses, messages, memory, clocks and paths: what all of the driver uses. */
#ifndef DRIVER_SUPPORT_H
#define DRIVER_SUPPORT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum exit_status { STATUS_VALID = 0, STATUS_ALLOCATOR_FAILED = 1, STATUS_BAD_INPUT = 2 };

extern const char *program_name; /* "mdriver", unless another tool sets its own */

extern void (*before_dying)(void); /* for clearing up; or NULL */

/* The bytes of the control character at the start of the text, or 0. */
size_t control_length(const char *text);

/* As fprintf, for text with a user's names in it: only tabs and newlines control the terminal. */
__attribute__((format(printf, 2, 3))) void print_message(FILE *out, const char *format, ...);

/* Shows one line, in place of the last, if stderr is a terminal. */
__attribute__((format(printf, 1, 2))) void progress_show(const char *format, ...);
void progress_clear(void);

/* On one line and in one cell: control characters become '?'. */
void print_plain(FILE *out, const char *text);

/* "512 bytes", "1.5 KiB", "20 MiB". The text lives to the end of the calling expression. */
struct size_text {
    char text[24];
};
struct size_text format_size(uint64_t bytes);

/* Prints "program_name: message" and exits with STATUS_BAD_INPUT. */
__attribute__((format(printf, 1, 2))) _Noreturn void die(const char *format, ...);

/* These die when memory runs out. */
void *new_array(size_t count, size_t size); /* zeroed */
void *resize_array(void *array, size_t count, size_t size);
__attribute__((format(printf, 1, 2))) char *new_string(const char *format, ...);
__attribute__((format(printf, 1, 0))) char *new_string_from(const char *format, va_list arguments);

/* Zeroed pages that cost nothing until they are touched. Shared ones are seen across a fork. */
enum sharing { PAGES_PRIVATE, PAGES_SHARED };
void *map_pages(size_t bytes, enum sharing sharing);
void unmap_pages(void *pages, size_t bytes);

double monotonic_seconds(void);
double cpu_seconds(void); /* that this thread has used */

/* Decimal digits only. False if text is anything else or overflows. */
static inline bool parse_count(const char *text, uint64_t *value)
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

static inline uint64_t align_up(uint64_t size, uint64_t alignment)
{
    return (size + alignment - 1) & ~(alignment - 1);
}

static inline uint64_t smaller(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline bool same_text(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

bool is_file(const char *path);
bool is_folder(const char *path);
bool folder_holds(const char *folder, const char *name);

/* In either case. */
bool has_extension(const char *path, const char *extension);

/* The part after the last slash. */
const char *base_name(const char *path);

/* For the caller to free. */
char *path_in(const char *folder, const char *name);

#endif
