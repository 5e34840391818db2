/* The one way to load a C file and to cut it into tokens, before or after the preprocessor. */
#ifndef LAUNCH_C_SOURCE_H
#define LAUNCH_C_SOURCE_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Editors save what compilers do not read. This gives UTF-8 with plain spaces, no byte-order mark
 * and no Ctrl-Z, for the caller to free; or "" if the file cannot be read.
 */
char *read_source(const char *path);
bool needs_repair(const char *path); /* whether that differs from the file */

/* Of the comment, literal, word or single other character that code starts with. */
size_t token_length(const char *code);
bool is_in_word(char character);
bool is_identifier(const char *token);

/* In preprocessed text, `# LINE "PATH" FLAGS` says where the next line comes from. */
struct marker {
    const char *path;
    unsigned line;
    bool is_system;
};

/* False if the line is none. Otherwise its text is overwritten with the path. */
bool read_marker(char *line, struct marker *marker);

/* Where a build keeps that text for its nth source. For the caller to free. */
char *preprocessed_path(const char *build_folder, size_t index);

#endif
