/* Prints text so that it stays text wherever it goes, and sizes so that people can read them. */
#ifndef DRIVER_FORMAT_H
#define DRIVER_FORMAT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* On one line and in one cell: control characters become '?'. */
void print_plain(FILE *out, const char *text);

/* With its quotes. Bytes that are not UTF-8 become U+FFFD. */
void print_json_string(FILE *out, const char *text);

/* Whether a shell takes it as it is. */
bool is_plain_word(const char *text);

/* As one word of a shell command, with no control character in it but a newline. */
void print_shell_word(FILE *out, const char *text);

/* "512 bytes", "1.5 KiB", "20 MiB". The text lives to the end of the calling expression. */
struct size_text {
    char text[24];
};
struct size_text format_size(uint64_t bytes);

#endif
