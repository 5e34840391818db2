/* Notes all that a compile reads, and each place where a new file would be read in its stead. */
#include "build.h"

enum { MOST_FLAGS = 2000 }; /* a file of flags can name itself */

/* What is there changes only with the system's packages. */
static bool is_the_systems(const char *path)
{
    return starts_with(path, "/usr/") && !starts_with(path, "/usr/local/");
}

static void add_once(struct words *words, const char *word)
{
    if (!words_hold(words, word))
        words_add(words, "%s", word);
}

/* From what the compiler says with -v. */
static struct words search_path(struct build *build, const char *log)
{
    struct words absent = find_all(log, "^ignoring nonexistent directory \"(.*)\"", 1);
    for (size_t i = 0; i < absent.count; i++)
        if (!is_the_systems(absent.items[i]))
            manifest_note(&build->manifest, "depends", absent.items[i]);
    const char *list = strstr(log, "#include \"...\"");
    return find_all(list ? list : "", "^ ([^ ].*)", 1);
}

/* A name may be a subfolder, which stands for all the headers in it. */
static void note_shadows(struct build *build, const struct words *folders,
                         const struct words *names)
{
    for (size_t i = 0; i < folders->count; i++) {
        const char *folder = folders->items[i];
        if (is_the_systems(folder) || starts_with(folder, build->folder) || !is_folder(folder))
            continue;
        for (size_t j = 0; j < names->count; j++)
            manifest_note(&build->manifest, "depends", path_in(folder, names->items[j]));
    }
}

void note_inputs(struct build *build, struct words compile, size_t index)
{
    const char *output = preprocessed_path(build->folder, index);
    char *log = NULL;
    remove(preprocessed_path(build->folder, index + 1)); /* of an earlier build */
    struct process process = {words_of("%w -w -E -dD -dI -v -o %s", compile, output),
                              split("LC_ALL=C"), .merges_errors = true};
    process_run(&process, &log);
    struct words folders = search_path(build, log);
    struct words files = {0};
    struct words names = {0};
    char *rest = read_file(output, NULL);
    for (char *line = NULL; (line = strsep(&rest, "\n"));) {
        struct marker marker;
        char name[256];
        if (read_marker(line, &marker)) {
            add_once(&files, marker.path);
        } else if (starts_with(line, "#include") &&
                   sscanf(line, "#%*[a-z_] %*[\"<]%255[^\">]", name) == 1 && *name != '/') {
            add_once(&names,
                     strchr(name, '/') && has_extension(name, ".h") ? folder_of(name) : name);
        }
    }
    for (size_t i = 0; i < files.count; i++) {
        const char *path = files.items[i];
        if (!is_file(path) || starts_with(path, build->folder))
            continue;
        manifest_note(&build->manifest, is_the_systems(path) ? "depends" : "source", path);
        add_once(&folders, folder_of(path));
    }
    note_shadows(build, &folders, &names);
    check_fairness(build, &files, read_source(output));
}

static void note_libraries(struct build *build, const struct words *flags)
{
    const char *all = words_join(flags, "\n");
    struct words folders = find_all(all, "^-L(.+)", 1);
    for (size_t i = 0; i + 1 < flags->count; i++)
        if (same_text(flags->items[i], "-L"))
            words_add(&folders, "%s", flags->items[i + 1]);
    struct words names = find_all(all, "^-l(.+)", 1);
    for (size_t i = 0; i < folders.count; i++) {
        for (size_t j = 0; j < names.count; j++) {
            manifest_note(&build->manifest, "depends",
                          new_string("%s/lib%s.a", folders.items[i], names.items[j]));
            manifest_note(&build->manifest, "depends",
                          new_string("%s/lib%s.so", folders.items[i], names.items[j]));
        }
    }
}

void note_files_in_flags(struct build *build)
{
    struct words flags =
        words_of("%w %w %w", build->tools.cc, build->tools.cflags, build->tools.ldflags);
    for (size_t i = 0; i < flags.count && i < MOST_FLAGS; i++) {
        const char *flag = flags.items[i];
        if (*flag == '@' && is_file(flag + 1))
            words_split(&flags, read_source(flag + 1));
        char *rest = new_string("%s", flag);
        for (const char *part = NULL; (part = strsep(&rest, "@,="));)
            if (is_file(part))
                manifest_note(&build->manifest, "depends", part);
    }
    note_libraries(build, &flags);
}
