#include "library.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utime.h>

#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"
#include "manifest.h"
#include "patterns.h"
#include "store.h"

enum { MAX_COMPILERS = 8 }; /* at a time; a grading platform limits the number of processes */

static struct words driver_files(const char *lab)
{
    struct words paths =
        words_of("%s/mdriver.c %s/memlib.c %s/memlib.h %s/mm.h %s/config.h %s/driver %s/courses",
                 lab, lab, lab, lab, lab, lab, lab);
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
    words_free(&paths);
    return files;
}

static uint64_t digest_files(const char *lab, bool only_headers)
{
    struct words files = driver_files(lab);
    uint64_t digest = 1;
    for (size_t i = 0; i < files.count; i++)
        if (!only_headers || has_extension(files.items[i], ".h"))
            digest =
                digest_text(digest ^ digest_path(files.items[i]), files.items[i] + strlen(lab));
    words_free(&files);
    return digest;
}

uint64_t driver_digest(const char *lab)
{
    static uint64_t digest; /* a process deals with one lab */
    return digest ? digest : (digest = digest_files(lab, false));
}

struct words driver_compiler(const struct toolchain *tools, const char *lab)
{
    return words_of("%w -std=c11 -D_DEFAULT_SOURCE -D_FILE_OFFSET_BITS=64 -g %w -I%s", tools->cc,
                    tools->driver_flags, lab);
}

static bool wait_for_compiler(void)
{
    int status = 0;
    return wait(&status) > 0 && status == 0;
}

/* An object is named by all that went into it, so one that is there is up to date. */
static struct words compile_objects(struct words compiler, struct words sources, uint64_t shared,
                                    const char *folder)
{
    struct words objects = {0};
    long processors = sysconf(_SC_NPROCESSORS_ONLN);
    long most = processors < 1 ? 1 : processors < MAX_COMPILERS ? processors : MAX_COMPILERS;
    long running = 0;
    bool succeeded = true;
    fflush(NULL);
    for (size_t i = 0; succeeded && i < sources.count; i++) {
        words_add(&objects, "%s/%s-%016" PRIx64 ".o", folder, base_name(sources.items[i]),
                  shared ^ digest_path(sources.items[i]));
        if (is_file(objects.items[i]))
            continue;
        pid_t child = fork();
        if (child == 0) {
            char *draft = new_string("%s.tmp", objects.items[i]);
            struct process process = {
                .words = words_of("%w %s -o %s", compiler, sources.items[i], draft)};
            _exit(process_run(&process, &(char *){NULL}) || rename(draft, objects.items[i]));
        }
        succeeded = child > 0;
        for (running += succeeded; running >= most; running--)
            succeeded &= wait_for_compiler();
    }
    for (; running > 0; running--)
        succeeded &= wait_for_compiler();
    if (!succeeded)
        die("the driver itself does not compile");
    return objects;
}

static void compile_library(const struct toolchain *tools, const char *lab, const char *library)
{
    const char *folder = folder_of(library);
    struct words files = driver_files(lab);
    struct words sources = {0};
    char *courses = new_string("-DEACH_COURSE=");
    for (size_t i = 0; i < files.count; i++) {
        const char *path = files.items[i] + strlen(lab);
        struct words course = match(path, "^/courses/([^/]*)/course\\.c$");
        if (course.count > 0)
            courses = new_string("%sCOURSE(%s)", courses, course.items[1]);
        if (course.count > 0 || match(path, "^/(driver/.*|(courses/shared/)?[^/]*)\\.c$").count > 0)
            words_add(&sources, "%s", files.items[i]);
    }
    toolchain_check(tools, folder);
    fprintf(stderr, "Compiling the driver with %s %s; later builds reuse it\n",
            words_join(&tools->cc, " "), words_join(&tools->driver_flags, " "));
    struct words compiler =
        words_of("%w -Wall -Wextra -c %s", driver_compiler(tools, lab), courses);
    struct words objects =
        compile_objects(compiler, sources, digest_text(digest_files(lab, true), courses), folder);

    struct words present = list_folder(folder);
    for (size_t i = 0; i < present.count; i++)
        if (!words_hold(&objects, present.items[i]) &&
            !same_text(base_name(present.items[i]), "lock"))
            remove(present.items[i]);
    char *draft = new_string("%s.tmp", library);
    const char *archiver = environment_or("AR", "ar");
    char *messages = NULL;
    if (run_merged(words_of("%t rcs %s %w", archiver, draft, objects), &messages) ||
        rename(draft, library))
        die("%s: %s cannot write it\n%s", library, archiver, messages);
}

const char *driver_library(const struct build_request *request, const struct toolchain *tools,
                           const char *cache)
{
    /* The macros already tell the word size, however it was asked for. */
    uint64_t key = digest_text(1, tools->macros);
    for (size_t i = 0; i < tools->driver_flags.count; i++)
        if (!list_holds("-m32 -m64", tools->driver_flags.items[i]))
            key = digest_text(key, tools->driver_flags.items[i]);
    uint64_t sources = driver_digest(request->lab);
    const char *kept = request->libraries ? request->libraries : INSTALLED_LIBRARIES;
    kept = *kept == '/' ? kept : path_in(request->lab, kept);
    char *library = new_string("%s/%016" PRIx64 "/libdriver-%016" PRIx64 ".a", kept, key, sources);
    if (!is_file(library) && !(folder_holds(request->lab, "Makefile") && make_folders(kept)))
        library = new_string("%s/%016" PRIx64 "/libdriver.a", cache, key ^ sources);
    if (!is_file(library))
        claim_folder(folder_of(library));
    if (!is_file(library))
        compile_library(tools, request->lab, library);
    utime(folder_of(library), NULL);
    return library;
}
