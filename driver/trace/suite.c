#include "suite.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "reader.h"

void suite_add(struct suite *suite, char *path, enum trace_role role)
{
    const char *name = same_text(path, "-") ? "stdin" : *base_name(path) ? base_name(path) : path;
    suite->entries = resize_array(suite->entries, suite->count + 1, sizeof *suite->entries);
    suite->entries[suite->count++] = (struct suite_entry){path, name, role};
}

void suite_add_file(struct suite *suite, const char *path, const char *fallback_folder)
{
    bool elsewhere =
        !strchr(path, '/') && !folder_holds(".", path) && folder_holds(fallback_folder, path);
    suite_add(suite, elsewhere ? path_in(fallback_folder, path) : new_string("%s", path),
              TRACE_NAMED);
}

static bool is_backup(const char *name)
{
    static const char *const ENDINGS[] = {".bak", ".orig", ".old", ".save", ".swp", ".tmp"};
    for (size_t i = 0; i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        if (has_extension(name, ENDINGS[i]))
            return true;
    return strchr("~#", name[strlen(name) - 1]);
}

/* A file with a trace's extension always counts, so that a damaged one is reported. */
static bool is_trace(const char *path, const char *name)
{
    if (is_backup(name) || !is_file(path))
        return false;
    if (has_extension(name, ".rep") || has_extension(name, ".script"))
        return true;
    return looks_like_trace(path);
}

void suite_find(struct suite *suite, const char *folder)
{
    struct dirent **files = NULL;
    int count = scandir(folder, &files, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        char *path = path_in(folder, files[i]->d_name);
        if (*files[i]->d_name != '.' && is_trace(path, files[i]->d_name))
            suite_add(suite, path, TRACE_LISTED);
        else
            free(path);
        free(files[i]);
    }
    free((void *)files);
}

void suite_add_folder(struct suite *suite, const char *folder)
{
    size_t first = suite->count;
    errno = ENOTDIR;
    if (access(folder, R_OK) != 0 || !is_folder(folder))
        die("%s: cannot open the folder: %s", folder, strerror(errno));
    suite_find(suite, folder);
    if (suite->count == first)
        die("%s: the folder holds no traces", folder);
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        free(suite->entries[i].path);
    free(suite->entries);
}
