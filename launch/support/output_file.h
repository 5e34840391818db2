/* A file that appears whole or not at all. The functions die on an error. */
#ifndef LAUNCH_OUTPUT_FILE_H
#define LAUNCH_OUTPUT_FILE_H

#include <stdint.h>
#include <stdio.h>

struct output_file {
    FILE *stream;
    char *path;
    char *draft_path; /* NULL where path is a device or a pipe, which is written directly */
};

struct output_file output_open(const char *path, const char *suffix);
void output_commit(struct output_file *file);

void write_text(const char *path, const char *text);

/* A write past the limit on a file's size then fails like any other, and kills nothing. */
void survive_file_limit(void);
uint64_t file_size_limit(void); /* in bytes; huge if there is none */

#endif
