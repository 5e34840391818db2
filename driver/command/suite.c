#include "suite.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/support/files.h"
#include "driver/support/support.h"
#include "driver/trace/reader.h"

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
    bool elsewhere =
        !strchr(path, '/') && !folder_holds(".", path) && folder_holds(fallback_folder, path);
    add(suite, elsewhere ? path_in(fallback_folder, path) : new_string("%s", path), true);
}

void suite_add_list(struct suite *suite, const char *folder, struct words names)
{
    for (size_t i = 0; i < names.count; i++)
        add(suite, path_in(folder, names.items[i]), false);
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

static void find_traces(struct suite *suite, const char *folder)
{
    struct words paths = list_folder(folder);
    for (size_t i = 0; i < paths.count; i++)
        if (is_trace(paths.items[i], base_name(paths.items[i])))
            add(suite, new_string("%s", paths.items[i]), false);
    words_free(&paths);
}

bool holds_a_trace(const char *folder)
{
    struct suite found = {0};
    find_traces(&found, folder);
    suite_free(&found);
    return found.count > 0;
}

static void add_every_trace(struct suite *suite, const char *folder)
{
    size_t first = suite->count;
    errno = ENOTDIR;
    if (access(folder, R_OK) != 0 || !is_folder(folder))
        die("%s: cannot open the folder: %s", folder, strerror(errno));
    find_traces(suite, folder);
    if (suite->count == first)
        die("%s: the folder holds no traces", folder);
}

const char *first_missing(const char *folder, struct words names)
{
    for (size_t i = 0; i < names.count; i++)
        if (!folder_holds(folder, names.items[i]))
            return names.items[i];
    return NULL;
}

static bool holds_list(const char *folder, const struct course *course)
{
    return course->traces.count > 0 && !first_missing(folder, course->traces);
}

void suite_add_course(struct suite *suite, const char *folder, const struct course *course)
{
    if (course && !course->runs_whole_folder)
        suite_add_list(suite, folder, course->traces);
    else
        add_every_trace(suite, folder);
}

const struct course *edition_of(const char *folder, const struct course *preferred)
{
    if (*preferred->title && holds_list(folder, preferred))
        return preferred;
    /* Later folders tend to keep the earlier traces, so the latest match wins. */
    const struct course *match = NULL;
    for (const struct course *course = all_courses(); course->name; course++)
        if (course->generation > (match ? match->generation : 0) && holds_list(folder, course))
            match = course;
    return match;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        free(suite->entries[i].path);
    free(suite->entries);
}
