#include "library.h"

#include <inttypes.h>
#include <unistd.h>
#include <utime.h>

#include "driver/support/support.h"
#include "launch/support/files.h"
#include "launch/support/process.h"
#include "manifest.h"
#include "patterns.h"
#include "store.h"

enum { MAX_COMPILERS = 8 }; /* at a time; a grading platform limits the number of processes */

/* Optimizing more than doubles the wait, so it is for what is timed or runs for every request. */
static const char TIMED[] = "^(memlib|driver/replay/timing|launch/heap/(memlib_extras|regions)|"
                            "launch/support/spans)\\.c$";
static const char HOT[] =
    "^(driver/(replay/(check|guard|ledger|occupancy|pattern)|trace/(ids|reader|text|trace))|"
    "launch/(heap/sparse|subject/(statics|subject))|inspect/(watch/"
    "(atomics|history|hooks|recorder|walk)|advice/(cells|model)))\\.c$";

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

struct library {
    const struct toolchain *tools;
    const char *lab;
    const char *folder; /* for its objects */
    struct file *files;
    size_t file_count;
    const char *courses; /* the flag that lists them */
};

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

struct words driver_compiler(const struct toolchain *tools, const char *lab, const char *level)
{
    return words_of("%w -std=c11 -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 -g %s %w -I%s -I%s/%s",
                    tools->cc, level, tools->driver_flags, lab, lab, RELEASED_HEADERS);
}

static void add_header(const struct library *library, struct file *file, const char *name)
{
    struct words places =
        words_of("%s/%s %s %s/%s", folder_of(file->path), name, name, RELEASED_HEADERS, name);
    for (struct file *it = library->files; it < library->files + library->file_count; it++) {
        if (!words_hold(&places, it->path))
            continue;
        file->headers =
            resize_array((void *)file->headers, file->header_count + 1, sizeof(struct file *));
        file->headers[file->header_count++] = it;
    }
}

/* Every #include counts, whatever #if it is under, so that none is missed. */
static void find_headers(const struct library *library, struct file *file)
{
    char *rest = read_file(path_in(library->lab, file->path), NULL);
    for (const char *line = NULL; (line = strsep(&rest, "\n"));) {
        char name[256];
        if (strchr(line, '#') && sscanf(line, " # include %*[\"<]%255[^\">]", name) == 1)
            add_header(library, file, name);
    }
}

static struct library open_library(const struct toolchain *tools, const char *lab,
                                   const char *folder)
{
    struct words paths = driver_files(lab);
    struct library library = {tools,       lab,
                              folder,      new_array(paths.count, sizeof(struct file)),
                              paths.count, "-DEACH_COURSE="};
    for (size_t i = 0; i < paths.count; i++) {
        library.files[i] =
            (struct file){paths.items[i] + strlen(lab) + 1, .digest = digest_file(paths.items[i])};
        if (starts_with(library.files[i].path, "courses/") &&
            same_text(base_name(paths.items[i]), "course.c"))
            library.courses =
                new_string("%sCOURSE(%s)", library.courses, base_name(folder_of(paths.items[i])));
    }
    for (size_t i = 0; i < paths.count; i++)
        find_headers(&library, &library.files[i]);
    return library;
}

static bool is_source(const struct file *file)
{
    return has_extension(file->path, ".c") &&
           (match(file->path, LEFT_OUT).count == 0 || same_text(base_name(file->path), "course.c"));
}

static const char *level_of(const char *path)
{
    return match(path, TIMED).count > 0 ? "-O2" : match(path, HOT).count > 0 ? "-O1" : "-O0";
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

/* An object is named by all that goes into it, so one that is there is up to date. */
static char *object_of(const struct library *library, struct file *source)
{
    uint64_t digest = digest_text(digest_with_headers(source, source), level_of(source->path));
    if (same_text(source->path, "launch/course/course.c"))
        digest = digest_text(digest, library->courses);
    return new_string("%s/%s-%016" PRIx64 ".o", library->folder, base_name(source->path), digest);
}

static void compile_objects(const struct library *library, struct words sources,
                            struct words objects)
{
    size_t most =
        (size_t)smaller(larger((uint64_t)sysconf(_SC_NPROCESSORS_ONLN), 1), MAX_COMPILERS);
    struct child *compilers = new_array(sources.count, sizeof *compilers);
    for (size_t started = 0, done = 0; done < sources.count; done++) {
        for (; started < sources.count && started < done + most; started++) {
            const char *source = sources.items[started];
            compilers[started] = process_start(&(struct process){
                .words = words_of("%w -Wall -Wextra %s -c %s/%s -o %s.tmp",
                                  driver_compiler(library->tools, library->lab, level_of(source)),
                                  library->courses, library->lab, source, objects.items[started])});
        }
        if (process_finish(compilers[done], &(char *){NULL}) != 0)
            die("the driver itself does not compile");
        put_in_place(new_string("%s.tmp", objects.items[done]), objects.items[done]);
    }
}

/* All but the files whose names start with one of those paths. */
static void remove_others(const char *folder, const struct words *kept)
{
    struct words present = list_folder(folder);
    for (size_t i = 0; i < present.count; i++) {
        bool is_kept = same_text(base_name(present.items[i]), "lock");
        for (size_t j = 0; j < kept->count; j++)
            is_kept |= starts_with(present.items[i], kept->items[j]);
        if (!is_kept)
            remove(present.items[i]);
    }
}

static void announce(const struct toolchain *tools, const struct words *sources)
{
    bool has_core = false;
    for (size_t i = 0; i < sources->count; i++)
        has_core |= !starts_with(sources->items[i], "inspect/");
    struct words compiler = words_of("%w %w", tools->cc, tools->driver_flags);
    if (sources->count > 0)
        fprintf(stderr, "Compiling the driver%s with %s; later builds reuse it\n",
                has_core ? "" : "'s part for reports, advice and pages",
                words_join(&compiler, " "));
}

static void compile_library(const struct toolchain *tools, const char *lab, const char *archive,
                            bool inspects)
{
    struct library library = open_library(tools, lab, folder_of(archive));
    struct words current = words_of("%s", archive);
    struct words members = {0};
    struct words sources = {0}; /* that need compiling, and their objects */
    struct words objects = {0};
    for (struct file *file = library.files; file < library.files + library.file_count; file++) {
        if (!is_source(file))
            continue;
        const char *object = object_of(&library, file);
        words_add(&current, "%s", object);
        if (!inspects && starts_with(file->path, "inspect/"))
            continue;
        words_add(&members, "%s", object);
        if (!is_intact(object)) {
            words_add(&sources, "%s", file->path);
            words_add(&objects, "%s", object);
        }
    }
    toolchain_check(tools, library.folder);
    announce(tools, &sources);
    compile_objects(&library, sources, objects);
    words_add(&current, "%s/liblean-%016" PRIx64, library.folder,
              driver_digest(lab)); /* it may be in use */
    remove_others(library.folder, &current);

    char *draft = new_string("%s.tmp", archive);
    const char *archiver = environment_or("AR", "ar");
    char *messages = NULL;
    remove(draft);
    if (run_merged(words_of("%t rcs %s %w", archiver, draft, members), &messages) != 0)
        die("%s: %s cannot write it\n%s", archive, archiver, messages);
    put_in_place(draft, archive);
}

/* The macros already tell the word size, however it was asked for. */
static uint64_t key_of(const struct toolchain *tools)
{
    uint64_t key = digest_text(1, tools->macros);
    for (size_t i = 0; i < tools->driver_flags.count; i++)
        if (!list_holds("-m32 -m64", tools->driver_flags.items[i]))
            key = digest_text(key, tools->driver_flags.items[i]);
    return key;
}

static char *own_folder(const struct build_request *request, const struct toolchain *tools)
{
    const char *kept = request->libraries ? request->libraries : INSTALLED_LIBRARIES;
    return new_string("%s/%016" PRIx64, *kept == '/' ? kept : path_in(request->lab, kept),
                      key_of(tools));
}

const char *driver_library(const struct build_request *request, const struct toolchain *tools,
                           const char *cache, bool *inspects)
{
    uint64_t sources = driver_digest(request->lab);
    const char *folder = own_folder(request, tools);
    const char *whole = new_string("libdriver-%016" PRIx64 ".a", sources);
    bool is_ready = is_intact(path_in(folder, whole));
    if (!is_ready && !(folder_holds(request->lab, "Makefile") && make_folders(folder))) {
        folder = new_string("%s/%016" PRIx64, cache, key_of(tools) ^ sources);
        is_ready = is_intact(path_in(folder, whole));
    }
    *inspects |= is_ready;
    char *archive =
        path_in(folder, *inspects ? whole : new_string("liblean-%016" PRIx64 ".a", sources));
    if (!is_ready && !is_intact(archive)) {
        claim_folder(folder);
        if (!is_intact(archive))
            compile_library(tools, request->lab, archive, *inspects);
    }
    utime(folder, NULL);
    return archive;
}

void adopt_objects(const struct build_request *request, const struct toolchain *tools,
                   const char *folder, const struct words *objects)
{
    struct library library = open_library(tools, request->lab, own_folder(request, tools));
    claim_folder(library.folder);
    for (struct file *file = library.files; file < library.files + library.file_count; file++) {
        const char *made = new_string("%s/%.*so", folder, (int)strlen(file->path) - 1, file->path);
        if (!words_hold(objects, made) || !is_source(file) ||
            !same_text(level_of(file->path), "-O0"))
            continue;
        const char *object = object_of(&library, file);
        const char *draft = new_string("%s.tmp", object);
        remove(draft);
        if (link(made, draft) == 0)
            put_in_place(draft, object);
    }
}
