/* Questions about files and their paths. */
#ifndef DRIVER_FILES_H
#define DRIVER_FILES_H

#include <stdbool.h>
#include <stdint.h>

bool is_file(const char *path);
bool is_empty_file(const char *path);
bool is_folder(const char *path);
bool same_file(const char *a, const char *b);
bool folder_holds(const char *folder, const char *name);

/* In either case. */
bool has_extension(const char *path, const char *extension);

/* The part after the last slash. */
const char *base_name(const char *path);

/* For the caller to free. */
char *path_in(const char *folder, const char *name);

/* The part of path that leads there from the working directory, if it lies below that. */
const char *short_path(const char *path);

/* As POSIX cksum has it. */
struct checksum {
    uint32_t crc;
    uint64_t size;
};

/* False if the file cannot be read. */
bool file_checksum(const char *path, struct checksum *checksum);

#endif
