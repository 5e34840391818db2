/*
 * How make and the scripts ask for a build. It runs on this machine, whatever CC builds for.
 *
 * Usage: builder LAB COMMAND [NAME=VALUE]...       with the settings of launch/build/request.c
 *   make=OUTPUT          builds what MM, VARIANT or mm.c ask for, and says what has changed
 *   copy=OUTPUT          builds MM or VARIANT, and prints the emulator that it needs
 *   single-file=OUTPUT   writes a variant as one file
 *   library              prints the path of the driver's library
 *   adopt=FOLDER         gives the library those of make's objects that NEW_OBJECTS lists
 *   compiler             prints the compiler and the flags for an allocator
 *   cache                prints the folder that builds are kept in
 *   check                only checks the settings
 *   variants             prints their names
 *   edited               prints the files of COURSE that students edit, besides the allocator
 *   lenient-flags        prints what old code needs of a new compiler
 *   hide=FOLDER          renames all in the driver's objects that a student's file has no use for
 *   digest               prints one digest of all in and below the paths on standard input
 *   zip                  packs the files that are named on standard input
 *   courses              prints the course of HANDOUT, or a line for each path on standard input
 */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commands.h"
#include "driver/support/support.h"
#include "launch/build/build.h"
#include "launch/build/library.h"
#include "launch/build/product.h"
#include "launch/build/store.h"
#include "launch/support/object_file.h"

/* False if it was there already. */
static bool copy_program(const char *from, const char *to)
{
    size_t sizes[2] = {0, 0};
    const char *bytes = read_file(from, &sizes[0]);
    const char *present = read_file(to, &sizes[1]);
    if (!bytes)
        die("%s: cannot read", from);
    if (present && sizes[0] == sizes[1] && memcmp(bytes, present, sizes[0]) == 0)
        return false;
    struct stat status;
    struct output_file file = output_open(to, "");
    fwrite(bytes, 1, sizes[0], file.stream);
    if (file.draft_path && stat(from, &status) == 0)
        fchmod(fileno(file.stream), status.st_mode);
    output_commit(&file);
    return true;
}

/* After a failed build, the old program must not pass for the new one. */
static struct words build_or_exit(const struct build_request *request, const char *output)
{
    struct words command = {0};
    int status = obtain_product(request, &command, NULL);
    if (status != STATUS_VALID) {
        if (is_file(output))
            remove(output);
        exit(status);
    }
    return command;
}

/* Without this, a plain `make` after an edit would score our allocator as if it were the user's. */
static void announce_replacement(const char *output, const char *name, bool is_file)
{
    static const char RULE[] =
        "************************************************************************";
    const char *record = new_string("%s/%s.holds", folder_of(executable_path()), base_name(output));
    const char *old = read_file(record, NULL);
    write_text(record, is_file ? name : "");
    if (!old || !*old || same_text(old, name))
        return;
    print_message(stderr,
                  "%s\n  %s now holds %s, and NO LONGER %s.\n  To get that back: make MM=", RULE,
                  output, name, old);
    print_shell_word(stderr, old);
    fprintf(stderr, "\n%s\n", RULE);
}

static void make(struct build_request *request, const char *output)
{
    struct words command = build_or_exit(request, output);
    if (!copy_program(command.items[command.count - 1], output))
        return;
    const char *name = request->variant ? request->variant : request->sources.items[0];
    print_message(stdout, "Built %s with %s\n", output, name);
    fflush(stdout);
    announce_replacement(output, name, !request->variant);
}

static void print_courses(struct build build)
{
    const char *handout = build.request->handout;
    claim_folder(build.folder);
    if (handout)
        build.handout = find_handout(&build, handout, NULL);
    const struct course *course = handout ? course_of_handout(&build) : NULL;
    if (course)
        puts(course->name);
    for (char path[PATH_MAX]; !handout && fgets(path, sizeof path, stdin);) {
        path[strcspn(path, "\n")] = '\0';
        course = course_of_file(&build, path);
        puts(course ? course->name : "");
    }
}

/* Of the contents and the names within it. Where it lies makes no difference. */
static uint64_t digest_tree(uint64_t digest, const char *top)
{
    enum { MOST_PATHS = 100000 }; /* a link may lead in a circle */
    struct words paths = words_of("%s", top);
    for (size_t i = 0; i < paths.count && i < MOST_PATHS; i++) {
        const char *path = paths.items[i];
        if (is_folder(path))
            words_put(&paths, "%w", list_folder(path));
        else if (is_file(path))
            digest = digest_text(digest + digest_file(path), path + strlen(top));
    }
    return digest;
}

static void print_digest(void)
{
    uint64_t digest = 0;
    for (char path[PATH_MAX]; fgets(path, sizeof path, stdin);) {
        path[strcspn(path, "\n")] = '\0';
        digest = digest_tree(digest, path);
    }
    printf("%016" PRIx64 "\n", digest);
}

static void answer(const struct build_request *request, const char *command)
{
    const char *cache = find_cache();
    if (!cache)
        die(NO_CACHE);
    struct build build = {request, path_in(cache, "probes"), .tools = toolchain_open(request),
                          .log = ""};
    if (same_text(command, "courses")) {
        print_courses(build);
        return;
    }
    claim_folder(build.folder);
    const char *obstacle =
        request->bits ? toolchain_use_bits(&build.tools, request->bits, build.folder) : NULL;
    if (!build.tools.macros)
        die("cannot use %u bits: %s", request->bits, obstacle);
    if (same_text(command, "library")) {
        puts(short_path(driver_library(request, &build.tools, cache, &(bool){true})));
    } else if (starts_with(command, "adopt=")) {
        struct words objects = split(environment_or("NEW_OBJECTS", ""));
        adopt_objects(request, &build.tools, strchr(command, '=') + 1, &objects);
    } else if (same_text(command, "compiler")) {
        struct words flags = words_of("%w %w", build.tools.cc, build.tools.cflags);
        printf("%s -DMM_ALIGNMENT=%u\n", words_join(&flags, " "), request_alignment(request));
    } else if (same_text(command, "edited")) {
        const struct course *course =
            request->course ? course_named(request->course) : lab_course();
        printf("%s %s\n", course->edited_header, course->companion);
    } else if (same_text(command, "cache")) {
        puts(cache);
    } else {
        die("unknown command %s", command);
    }
}

static void hide_names(const char *folder)
{
    static const char OFFERED[] =
        "main verbose mdriver_call_checker mem_init mem_deinit mem_sbrk mem_reset_brk mem_heap_lo "
        "mem_heap_hi mem_heapsize mem_pagesize mem_memcpy mem_memset mem_read mem_write mm_sbrk "
        "mm_heap_lo mm_heap_hi mm_heapsize mm_pagesize mm_memcpy mm_memset mm_realloc mm_calloc "
        "mm_checkheap mm_check team mm_course";
    struct words paths = list_folder(folder);
    struct words hidden = {0};
    struct object_file *objects = new_array(paths.count, sizeof *objects);
    const struct object_file *end = objects + paths.count;
    for (struct object_file *object = objects; object < end; object++) {
        *object = object_read(paths.items[object - objects]);
        for (struct symbol *it = object->symbols; it < object->symbols + object->count; it++)
            if (it->is_global && it->kind != SYMBOL_UNDEFINED && !starts_with(it->name, "__") &&
                !list_holds(OFFERED, it->name))
                words_add(&hidden, "%s", it->name);
    }
    for (struct object_file *object = objects; object < end; object++) {
        for (struct symbol *it = object->symbols; it < object->symbols + object->count; it++)
            if (it->is_global && words_hold(&hidden, it->name))
                it->new_name = new_string("%s.driver", it->name);
        object_rename(object, paths.items[object - objects]);
    }
}

static void choose_allocator(struct build_request *request)
{
    char **first = request->sources.items;
    if (first && starts_with(*first, "~/"))
        *first = path_in(environment_or("HOME", "~"), *first + 2);
    if (!request->variant && !first && selects_variant(path_in(request->lab, "mm.c")))
        request->variant = "tuned";
    else if (!request->variant && !first)
        words_add(&request->sources, "mm.c");
    request->folder = request->variant ? NULL : absolute_path(".");
}

int main(int argc, char **argv)
{
    program_name = "malloclab";
    name_executable(argv[0]);
    survive_file_limit();
    char lab[PATH_MAX];
    if (argc < 3 || !realpath(argv[1], lab))
        die("usage: builder LAB COMMAND [NAME=VALUE]...");
    const char *libraries = path_in(folder_of(executable_path()), "libraries");
    bool is_inside = starts_with(libraries, lab) && libraries[strlen(lab)] == '/';
    struct build_request request = {lab,
                                    .libraries = libraries + (is_inside ? strlen(lab) + 1 : 0)};
    struct words arguments = {argv + 2, 1};
    request_take_environment(&request);
    if (request_take(&request, &(struct words){argv + 3, (size_t)argc - 3}) > 0)
        die("an argument is not a setting");

    const char *output = NULL;
    if (same_text(argv[2], "variants")) {
        puts(VARIANTS);
    } else if (same_text(argv[2], "lenient-flags")) {
        printf("%s %s\n", USUAL_STANDARD, LENIENT_FLAGS);
    } else if (same_text(argv[2], "digest")) {
        print_digest();
    } else if (same_text(argv[2], "zip")) {
        write_zip();
    } else if ((output = words_value(&arguments, "hide"))) {
        hide_names(output);
    } else if ((output = words_value(&arguments, "single-file"))) {
        write_single_file(&request, output);
    } else if ((output = words_value(&arguments, "make"))) {
        choose_allocator(&request);
        request.runs_unaided = true;
        make(&request, output);
    } else if ((output = words_value(&arguments, "copy"))) {
        choose_allocator(&request);
        struct words command = build_or_exit(&request, output);
        copy_program(command.items[--command.count], output);
        puts(words_join(&command, " "));
    } else {
        request_check(&request);
        if (!same_text(argv[2], "check"))
            answer(&request, argv[2]);
    }
    if (fflush(stdout) != 0)
        die("cannot write: %s", strerror(errno));
    return STATUS_VALID;
}
