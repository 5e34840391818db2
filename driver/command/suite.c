#include "suite.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "driver/support/support.h"
#include "driver/trace/reader.h"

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

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static char *path_in(const char *folder, const char *name)
{
    bool has_slash = *folder && folder[strlen(folder) - 1] == '/';
    return new_string("%s%s%s", folder, has_slash ? "" : "/", name);
}

static bool holds(const char *folder, const char *name)
{
    char *path = path_in(folder, name);
    bool found = is_file(path);
    free(path);
    return found;
}

/* The suite takes over path. */
static void add(struct suite *suite, char *path, bool named)
{
    const char *slash = strrchr(path, '/');
    const char *name = strcmp(path, "-") == 0 ? "stdin" : slash && slash[1] ? slash + 1 : path;
    suite->entries = resize_array(suite->entries, suite->count + 1, sizeof *suite->entries);
    suite->entries[suite->count++] = (struct suite_entry){path, name, named};
}

void suite_add_file(struct suite *suite, const char *path, const char *fallback_folder)
{
    bool elsewhere = !strchr(path, '/') && !holds(".", path) && holds(fallback_folder, path);
    add(suite, elsewhere ? path_in(fallback_folder, path) : new_string("%s", path), true);
}

void suite_add_list(struct suite *suite, const char *folder, const char *const *names)
{
    for (; *names; names++)
        add(suite, path_in(folder, *names), false);
}

/* A file with a trace's extension always counts, so that a damaged one is reported. */
static bool is_trace(const char *path, const char *name)
{
    const char *extension = strrchr(name, '.');
    if (*name == '.' || !is_file(path))
        return false;
    if (extension && (strcasecmp(extension, ".rep") == 0 || strcasecmp(extension, ".script") == 0))
        return true;
    return looks_like_trace(path);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(((const struct suite_entry *)a)->name, ((const struct suite_entry *)b)->name);
}

static void add_every_trace(struct suite *suite, const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        die("%s: cannot open the folder: %s", folder, strerror(errno));
    size_t first = suite->count;
    for (struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        char *path = path_in(folder, entry->d_name);
        if (is_trace(path, entry->d_name))
            add(suite, path, false);
        else
            free(path);
    }
    closedir(listing);
    if (suite->count == first)
        die("%s: the folder holds no traces", folder);
    qsort(suite->entries + first, suite->count - first, sizeof *suite->entries, by_name);
}

static bool holds_list(const char *folder, const struct course *course)
{
    for (const char *const *name = course->traces; *name; name++)
        if (!holds(folder, *name))
            return false;
    return true;
}

static const struct course *edition_of(const char *folder, const struct course *preferred)
{
    if (preferred != lab_course() && holds_list(folder, preferred))
        return preferred;
    /* Later folders tend to keep the earlier traces, so the latest match wins. */
    const struct course *match = NULL;
    for (const struct course *course = COURSES; course->name; course++)
        if (course->generation > (match ? match->generation : 0) && holds_list(folder, course))
            match = course;
    return match;
}

const struct course *suite_add_folder(struct suite *suite, const char *folder,
                                      const struct course *preferred)
{
    const struct course *edition = edition_of(folder, preferred);
    if (edition && !edition->runs_whole_folder)
        suite_add_list(suite, folder, edition->traces);
    else
        add_every_trace(suite, folder);
    return edition;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        free(suite->entries[i].path);
    free(suite->entries);
}
