#include "files.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "driver/support/support.h"

bool is_empty_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0;
}

bool same_file(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

bool is_installed(const char *name)
{
    char *folders = new_string("%s", environment_or("PATH", ""));
    bool is_there = false;
    for (char *rest = folders; rest && !is_there;)
        is_there = folder_holds(strsep(&rest, ":"), name);
    free(folders);
    return is_there;
}

char *folder_of(const char *path)
{
    int length = (int)(base_name(path) - path);
    return length == 0 ? new_string(".") : new_string("%.*s", length - (length > 1), path);
}

char *absolute_path(const char *path)
{
    char folder[PATH_MAX];
    if (*path == '/' || !getcwd(folder, sizeof folder))
        return new_string("%s", path);
    return same_text(short_path(path), ".") ? new_string("%s", folder)
                                            : path_in(folder, short_path(path));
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

struct words list_folder(const char *folder)
{
    struct words paths = {0};
    DIR *listing = opendir(folder);
    const char *slash = *folder && !*base_name(folder) ? "" : "/";
    for (struct dirent *entry; listing && (entry = readdir(listing));)
        if (*entry->d_name != '.')
            words_add(&paths, "%s%s%s", folder, slash, entry->d_name);
    if (listing)
        closedir(listing);
    words_sort(&paths);
    return paths;
}

char *read_file(const char *path, size_t *size)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return NULL;
    char *bytes = new_array((size_t)status.st_size + 1, 1);
    size_t count = fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

char *read_field(const char *path, const char *name)
{
    char line[256];
    char value[sizeof line] = "";
    FILE *file = fopen(path, "r");
    while (file && !*value && fgets(line, sizeof line, file))
        if (starts_with(line, name))
            sscanf(line, "%*[^:]: %255[^\n]", value);
    if (file)
        fclose(file);
    return new_string("%s", value);
}

bool make_folders(const char *path)
{
    char *part = new_string("%s/", path);
    for (char *slash = strchr(part + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(part, 0777);
        *slash = '/';
    }
    free(part);
    return is_folder(path) && access(path, W_OK) == 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the folders */
void remove_tree(const char *path)
{
    struct stat status;
    bool is_tree = lstat(path, &status) == 0 && S_ISDIR(status.st_mode);
    struct words paths = is_tree ? list_folder(path) : (struct words){0};
    for (size_t i = 0; i < paths.count; i++)
        remove_tree(paths.items[i]);
    words_free(&paths);
    remove(path);
}

const char *environment_or(const char *name, const char *otherwise)
{
    const char *value = getenv(name);
    return value && *value ? value : otherwise;
}
