#include "files.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support.h"

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_empty_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0;
}

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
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

bool folder_holds(const char *folder, const char *name)
{
    char *path = path_in(folder, name);
    bool found = is_file(path);
    free(path);
    return found;
}

const char *short_path(const char *path)
{
    char folder[PATH_MAX];
    if (getcwd(folder, sizeof folder) && starts_with(path, folder) && path[strlen(folder)] == '/')
        path += strlen(folder) + 1;
    while (starts_with(path, "./"))
        path += 2;
    return *path ? path : ".";
}

static uint32_t add_to_crc(uint32_t crc, unsigned char byte)
{
    crc ^= (uint32_t)byte << 24;
    for (int bit = 0; bit < CHAR_BIT; bit++)
        crc = crc << 1 ^ (crc >> 31 ? 0x04C11DB7U : 0);
    return crc;
}

bool file_checksum(const char *path, struct checksum *checksum)
{
    FILE *file = is_file(path) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    *checksum = (struct checksum){0, 0};
    for (int byte = getc(file); byte != EOF; byte = getc(file), checksum->size++)
        checksum->crc = add_to_crc(checksum->crc, (unsigned char)byte);
    fclose(file);
    for (uint64_t rest = checksum->size; rest > 0; rest >>= CHAR_BIT)
        checksum->crc = add_to_crc(checksum->crc, (unsigned char)rest);
    checksum->crc = ~checksum->crc;
    return true;
}
