/* Finds a course's files, however they are spread over folders. */
#include <limits.h>
#include <stdlib.h>

#include "build.h"

/* A file that appears later changes the build, so each one that is looked for is noted. */
static bool look_for(struct build *build, const char *folder, const char *name)
{
    manifest_note(&build->manifest, "depends", path_in(folder, name));
    return folder_holds(folder, name);
}

static const char *makefile_in(struct build *build, const char *folder)
{
    static const char *const NAMES[] = {"GNUmakefile", "Makefile", "makefile"};
    for (size_t i = 0; i < sizeof NAMES / sizeof *NAMES; i++)
        if (look_for(build, folder, NAMES[i]))
            return short_path(path_in(folder, NAMES[i]));
    return NULL;
}

static bool holds_course_header(struct build *build, const char *folder)
{
    return look_for(build, folder, "mm.h") || look_for(build, folder, "memlib.h");
}

/* Whether the source includes a header by a path that starts from the folder above its own. */
static bool includes_from_above(const char *source, const char *folder, const char *parent,
                                bool has_makefile)
{
    struct words names =
        find_all(read_source(source), "^[ \t]*#[ \t]*include[ \t]*[\"<]([^\">]+)", 1);
    for (size_t i = 0; i < names.count; i++)
        if ((has_makefile || strchr(names.items[i], '/')) && !strstr(names.items[i], "..") &&
            !folder_holds(folder, names.items[i]) &&
            (folder_holds(parent, names.items[i]) ||
             folder_holds(path_in(parent, "include"), names.items[i])))
            return true;
    return false;
}

static const char *top_above(struct build *build, const char *source, const char *folder,
                             const char *name)
{
    const char *parent =
        list_holds(". ..", base_name(folder)) ? path_in(folder, "..") : folder_of(folder);
    if (makefile_in(build, folder) || is_lab(parent))
        return NULL;
    if (list_holds("src srcs source sources", name) ||
        includes_from_above(source, folder, parent, makefile_in(build, parent)) ||
        (!holds_course_header(build, folder) &&
         (holds_course_header(build, parent) ||
          holds_course_header(build, path_in(parent, "include")))))
        return short_path(parent);
    return NULL;
}

static void add_folder(struct build *build, struct handout_files *files, const char *folder)
{
    manifest_note(&build->manifest, "depends", folder);
    for (size_t i = 0; i < files->folders.count; i++)
        if (same_file(files->folders.items[i], folder))
            return;
    if (is_folder(folder))
        words_add(&files->folders, "%s", short_path(folder));
}

struct handout_files find_handout(struct build *build, const char *folder, const char *source)
{
    struct handout_files files = {0};
    add_folder(build, &files, folder);
    char real[PATH_MAX];
    if (is_lab(folder) || !realpath(folder, real))
        return files;
    const char *above = source ? top_above(build, source, folder, base_name(real)) : NULL;
    files.top = above ? above : folder;
    files.makefile_path = makefile_in(build, files.top);
    const char *text = files.makefile_path ? read_source(files.makefile_path) : NULL;
    const char *name = source ? base_name(source) : "mm.c";
    const char *below = above ? base_name(real) : folder_holds(folder, name) ? "" : "src";
    if (text)
        files.makefile = makefile_read(text, files.top, *below ? path_in(below, name) : name);
    for (size_t i = 0; i < files.makefile.included.count; i++)
        manifest_note(&build->manifest, "depends", files.makefile.included.items[i]);
    for (size_t i = 0; i < files.makefile.folders.count; i++)
        if (*files.makefile.folders.items[i] != '/')
            add_folder(build, &files, path_in(files.top, files.makefile.folders.items[i]));
    add_folder(build, &files, files.top);
    struct words usual =
        split("include includes inc incs src driver libft libft/include libft/includes libft/inc");
    for (size_t i = 0; i < usual.count; i++) {
        add_folder(build, &files, path_in(files.top, usual.items[i]));
        if (above)
            add_folder(build, &files, path_in(folder, usual.items[i]));
    }
    return files;
}

char *handout_file(const struct handout_files *files, const char *name)
{
    for (size_t i = 0; i < files->folders.count; i++)
        if (folder_holds(files->folders.items[i], name))
            return path_in(files->folders.items[i], name);
    return NULL;
}

/* In a folder of headers, malloc.h is the allocator's own, and is meant to hide the system's. */
static bool hides_system_header(const char *folder)
{
    struct words names = split("assert ctype endian errno features limits math memory signal "
                               "stdbool stddef stdint stdio stdlib string strings time unistd");
    for (size_t i = 0; i < names.count; i++)
        if (folder_holds(folder, new_string("%s.h", names.items[i])))
            return true;
    return folder_holds(folder, "malloc.h") && !starts_with(base_name(folder), "inc");
}

struct words search_flags(const struct handout_files *files)
{
    struct words flags = {0};
    for (size_t i = 0; i < files->folders.count; i++) {
        const char *folder = files->folders.items[i];
        words_put(&flags, "%s %s%s", hides_system_header(folder) ? "-iquote" : "-I",
                  *folder == '-' ? "./" : "", folder);
    }
    for (size_t i = 0; i < files->makefile.folders.count; i++)
        if (*files->makefile.folders.items[i] == '/')
            words_add(&flags, "-I%s", files->makefile.folders.items[i]);
    return flags;
}
