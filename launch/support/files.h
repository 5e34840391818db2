/* Finds, reads and removes files. */
#ifndef LAUNCH_FILES_H
#define LAUNCH_FILES_H

#include "driver/support/support.h"
#include "words.h"

bool is_empty_file(const char *path);
bool same_file(const char *a, const char *b);

/* Whether a program of that name is on the PATH. */
bool is_installed(const char *name);

/* These are for the caller to free. */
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

/* The variable, unless it is unset or empty. */
const char *environment_or(const char *name, const char *otherwise);

#endif
