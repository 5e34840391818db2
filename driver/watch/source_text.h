/* The lines of a C file, and the little that can be told from their text. */
#ifndef DRIVER_SOURCE_TEXT_H
#define DRIVER_SOURCE_TEXT_H

#include <stdbool.h>

struct source_text {
    char *path;
    char *text;
    const char **lines;
    unsigned count;
};

/* A file that cannot be read has no lines. */
struct source_text *source_text_read(const char *path);
void source_text_free(struct source_text *file);

/* Without comments or indentation; empty if there is no such line. The first is number 1. */
const char *source_line(const struct source_text *file, unsigned number);

/* The line that must run right after this one, or 0 if that depends. */
unsigned line_that_follows(const struct source_text *file, unsigned number);

bool starts_with_word(const char *line, const char *word);
bool is_condition(const char *line);

#endif
