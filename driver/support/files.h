/* Questions about files and their paths. */
#ifndef DRIVER_FILES_H
#define DRIVER_FILES_H

#include <stdbool.h>

#include "words.h"

bool is_file(const char *path);
bool is_empty_file(const char *path);
bool is_folder(const char *path);
bool same_file(const char *a, const char *b);
bool folder_holds(const char *folder, const char *name);

/* Whether a program of that name is on the PATH. */
bool is_installed(const char *name);

/* In either case. */
bool has_extension(const char *path, const char *extension);

/* The part after the last slash. */
const char *base_name(const char *path);

/* These are for the caller to free. */
char *path_in(const char *folder, const char *name);
char *folder_of(const char *path);
char *absolute_path(const char *path);

/* The part of path that leads there from the working directory, if it lies below that. */
const char *short_path(const char *path);

/* The paths in a folder, sorted, without the hidden ones. None if it cannot be read. */
struct words list_folder(const char *folder);

/* With a zero byte added, for the caller to free. NULL if it cannot be read. size may be NULL. */
char *read_file(const char *path, size_t *size);

/* The text after "name:" in a file such as those in /proc, or "". For the caller to free. */
char *read_field(const char *path, const char *name);

/* Like mkdir -p. False unless the folder is there afterwards, and can be written to. */
bool make_folders(const char *path);

/* Like rm -r, without following links. Hidden files stay. */
void remove_tree(const char *path);

#endif
