/* A file that appears whole or not at all. The functions die on an error. */
#ifndef DRIVER_OUTPUT_FILE_H
#define DRIVER_OUTPUT_FILE_H

#include <stdio.h>

struct output_file {
    FILE *stream;
    char *path;
    char *draft_path; /* NULL where path is a device or a pipe, which is written directly */
};

struct output_file output_open(const char *path, const char *suffix);
void output_commit(struct output_file *file);

void write_text(const char *path, const char *text);

#endif
