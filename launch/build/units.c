#include "units.h"

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "manifest.h"
#include "patterns.h"

/* Optimizing doubles the wait, so it is for what is timed, or runs for each request or event. */
static const char TIMED[] = "memlib driver/replay/timing launch/heap";
static const char HOT[] =
    "driver/replay/check driver/replay/guard driver/replay/ledger driver/replay/occupancy "
    "driver/replay/pattern driver/trace launch/report/placed_heap launch/run/meter "
    "launch/subject/statics "
    "launch/subject/subject launch/subject/conditions inspect/watch/atomics inspect/watch/history "
    "inspect/watch/hooks "
    "inspect/watch/path inspect/watch/recorder inspect/watch/walk inspect/advice/model "
    "inspect/advice/evidence inspect/advice/holes "
    "inspect/advice/model_heap inspect/diagnose/hints inspect/diagnose/invariants "
    "inspect/diagnose/picture inspect/stress/coverage inspect/stress/generator";

/* In the library, launch/extras.c takes the place of the first. */
static const char LEFT_OUT[] = "^(driver/alone\\.c|courses/[^/]*/.*)$";

/* A source or a header of the lab's. */
struct file {
    const char *path; /* from the top */
    uint64_t digest;
    struct file **headers; /* that it includes itself */
    size_t header_count;
    const struct file *last_includer; /* marks it in a walk from that source */
};

/* These are compiled by themselves, as are those that include config.h. An install replaces
 * facts.c. */
static const char APART[] = "^([^/]*|courses/.*|launch/(course/course|subject/facts)\\.c)$";

static struct words driver_files(const char *lab)
{
    struct words paths = {0};
    struct words tops =
        split("mdriver.c memlib.c memlib.h mm.h config.h driver launch inspect courses");
    for (size_t i = 0; i < tops.count; i++)
        words_add(&paths, "%s/%s", lab, tops.items[i]);
    struct words files = {0};
    for (size_t i = 0; i < paths.count; i++) {
        if (has_extension(paths.items[i], ".c") || has_extension(paths.items[i], ".h")) {
            words_add(&files, "%s", paths.items[i]);
        } else {
            struct words below = list_folder(paths.items[i]);
            words_put(&paths, "%w", below);
            words_free(&below);
        }
    }
    words_free(&tops);
    words_free(&paths);
    return files;
}

uint64_t driver_digest(const char *lab)
{
    static uint64_t digest; /* a process deals with one lab */
    if (digest)
        return digest;
    struct words files = driver_files(lab);
    for (size_t i = 0; i < files.count; i++)
        digest = digest_text(digest ^ digest_file(files.items[i]), files.items[i] + strlen(lab));
    words_free(&files);
    return digest;
}

/* The last of the files has no path. */
static void add_header(struct file *files, struct file *file, const char *name)
{
    struct words places =
        words_of("%s/%s %s %s/%s", folder_of(file->path), name, name, RELEASED_HEADERS, name);
    for (struct file *it = files; it->path; it++) {
        if (!words_hold(&places, it->path))
            continue;
        file->headers =
            resize_array((void *)file->headers, file->header_count + 1, sizeof(struct file *));
        file->headers[file->header_count++] = it;
    }
}

/* Every #include counts, whatever #if it is under, so that none is missed. */
static struct file *read_files(const char *lab)
{
    struct words paths = driver_files(lab);
    struct file *files = new_array(paths.count + 1, sizeof *files);
    for (size_t i = 0; i < paths.count; i++)
        files[i] =
            (struct file){paths.items[i] + strlen(lab) + 1, .digest = digest_file(paths.items[i])};
    for (size_t i = 0; i < paths.count; i++) {
        char *rest = read_file(paths.items[i], NULL);
        char name[256];
        for (const char *line = NULL; (line = strsep(&rest, "\n"));)
            if (strchr(line, '#') && sscanf(line, " # include %*[\"<]%255[^\">]", name) == 1)
                add_header(files, &files[i], name);
    }
    return files;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the headers include each other */
static uint64_t digest_with_headers(struct file *file, const struct file *source)
{
    file->last_includer = source;
    uint64_t digest = digest_text(file->digest, file->path);
    for (size_t i = 0; i < file->header_count; i++)
        if (file->headers[i]->last_includer != source)
            digest += digest_with_headers(file->headers[i], source);
    return digest;
}

static bool is_course(const struct file *file)
{
    return starts_with(file->path, "courses/") && same_text(base_name(file->path), "course.c");
}

static char *list_of_courses(const struct file *files)
{
    char *flag = new_string("-DEACH_COURSE=");
    for (const struct file *file = files; file->path; file++) {
        if (!is_course(file))
            continue;
        const char *name = base_name(folder_of(file->path));
        char *id = new_string("%s", name);
        while (strpbrk(id, ".-"))
            *strpbrk(id, ".-") = '_';
        flag = new_string("%sCOURSE(%s,%s)", flag, id, name);
    }
    return flag;
}

static bool is_listed(const char *list, const char *stem)
{
    return list_holds(list, stem) || list_holds(list, folder_of(stem));
}

static void add_to_units(struct unit *units, struct file *files, struct file *source)
{
    const char *path = source->path;
    const char *stem = new_string("%.*s", (int)strlen(path) - 2, path);
    const char *level = is_listed(TIMED, stem) ? "-O2" : is_listed(HOT, stem) ? "-O1" : "-O0";
    uint64_t digest = digest_text(digest_with_headers(source, source), level);
    bool is_apart = match(path, APART).count > 0;
    for (const struct file *file = files; file->path; file++)
        is_apart |= file->last_includer == source && same_text(file->path, "config.h");
    const char *name =
        new_string("%s%s", is_apart ? stem : folder_of(path), same_text(level, "-O0") ? "" : level);
    struct unit *unit = units;
    while (unit->name && !same_text(unit->name, name))
        unit++;
    if (!unit->name)
        *unit = (struct unit){name, .flags = split(level)};
    if (same_text(path, "launch/course/course.c"))
        words_add(&unit->flags, "%s", list_of_courses(files));
    words_add(&unit->sources, "%s", path);
    unit->digest = digest_text(unit->digest ^ digest, words_join(&unit->flags, " "));
}

struct unit *driver_units(const char *lab)
{
    struct file *files = read_files(lab);
    size_t count = 0;
    while (files[count].path)
        count++;
    struct unit *units = new_array(count + 1, sizeof *units);
    for (struct file *file = files; file->path; file++)
        if (has_extension(file->path, ".c") &&
            (is_course(file) || match(file->path, LEFT_OUT).count == 0))
            add_to_units(units, files, file);
    return units;
}
