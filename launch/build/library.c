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

/* Without optimization, zig's cc would turn a sanitizer on by itself. */
struct words driver_compiler(const struct toolchain *tools, const char *lab, struct words level)
{
    return words_of(
        "%w -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -gdwarf-4 -fno-sanitize=undefined "
        "%w %w -I%s -I%s/%s",
        tools->cc, level, tools->driver_flags, lab, lab, RELEASED_HEADERS);
}

/* An object is named by all that goes into it, so one that is intact is up to date. */
static char *object_of(const struct unit *unit, const char *folder)
{
    return new_string("%s/%s-%016" PRIx64 ".o", folder, base_name(unit->name), unit->digest);
}

static struct child start_compiler(const struct toolchain *tools, const char *lab,
                                   const struct unit *unit, const char *object)
{
    struct words command = words_of("%w -Wall -Wextra", driver_compiler(tools, lab, unit->flags));
    for (size_t i = 0; i + 1 < unit->sources.count; i++)
        words_put(&command, "-include %s/%s", lab, unit->sources.items[i]);
    words_put(&command, "-c %s/%s -o %s.tmp", lab, unit->sources.items[unit->sources.count - 1],
              object);
    return process_start(&(struct process){.words = command});
}

static bool only_inspects(const struct unit *units, size_t count)
{
    while (count > 0 && starts_with(units[count - 1].name, "inspect"))
        count--;
    return count == 0;
}

static void compile_units(const struct toolchain *tools, const char *lab, const char *folder,
                          const struct unit *units, size_t count)
{
    if (count == 0)
        return;
    struct words compiler = words_of("%w %w", tools->cc, tools->driver_flags);
    fprintf(stderr, "Compiling the driver%s with %s; later builds reuse it\n",
            only_inspects(units, count) ? "'s part for reports, advice and pages" : "",
            words_join(&compiler, " "));
    long processors = sysconf(_SC_NPROCESSORS_ONLN);
    size_t most = processors < 1 ? 1 : (size_t)smaller((uint64_t)processors, MAX_COMPILERS);
    struct child *compilers = new_array(count, sizeof *compilers);
    for (size_t started = 0, done = 0; done < count; done++) {
        for (; started < count && started < done + most; started++)
            compilers[started] =
                start_compiler(tools, lab, &units[started], object_of(&units[started], folder));
        if (process_finish(compilers[done], &(char *){NULL}) != 0)
            die("the driver itself does not compile");
        const char *object = object_of(&units[done], folder);
        put_in_place(new_string("%s.tmp", object), object);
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

static char *archive_in(const char *folder, const char *lab, bool inspects)
{
    return new_string("%s/lib%s-%016" PRIx64 ".a", folder, inspects ? "driver" : "lean",
                      driver_digest(lab));
}

static void compile_library(const struct toolchain *tools, const char *lab, const char *archive,
                            bool inspects)
{
    const char *folder = folder_of(archive);
    struct words current =
        words_of("%s %s", archive_in(folder, lab, true), archive_in(folder, lab, false));
    struct words members = {0};
    struct unit *units = driver_units(lab);
    size_t missing = 0; /* they are moved to the front */
    for (const struct unit *unit = units; unit->name; unit++) {
        const char *object = object_of(unit, folder);
        words_add(&current, "%s", object);
        if (!inspects && only_inspects(unit, 1))
            continue;
        words_add(&members, "%s", object);
        if (!is_intact(object))
            units[missing++] = *unit;
    }
    toolchain_check(tools, folder);
    compile_units(tools, lab, folder, units, missing);
    remove_others(folder, &current);

    char *draft = new_string("%s.tmp", archive);
    const char *archiver = environment_or("AR", "ar");
    char *messages = NULL;
    remove(draft);
    if (run_merged(words_of("%t rcs %s %w", archiver, draft, members), &messages) != 0)
        die("%s: %s cannot write it\n%s", archive, archiver, messages);
    put_in_place(draft, archive);
}

/* The macros already tell the word size, however it was asked for. */
static uint64_t key_of_tools(const struct toolchain *tools)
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
                      key_of_tools(tools));
}

const char *driver_library(const struct build_request *request, const struct toolchain *tools,
                           const char *cache, bool *inspects)
{
    const char *lab = request->lab;
    const char *folder = own_folder(request, tools);
    bool is_ready = is_intact(archive_in(folder, lab, true));
    if (!is_ready && !(folder_holds(lab, "Makefile") && make_folders(folder))) {
        folder = new_string("%s/%016" PRIx64, cache, key_of_tools(tools) ^ driver_digest(lab));
        is_ready = is_intact(archive_in(folder, lab, true));
    }
    *inspects |= is_ready;
    char *archive = archive_in(folder, lab, *inspects);
    if (!is_ready && !is_intact(archive)) {
        claim_folder(folder);
        if (!is_intact(archive))
            compile_library(tools, lab, archive, *inspects);
    }
    utime(folder, NULL);
    return archive;
}

void adopt_objects(const struct build_request *request, const struct toolchain *tools,
                   const char *origin, const struct words *objects)
{
    const char *folder = own_folder(request, tools);
    claim_folder(folder);
    for (const struct unit *unit = driver_units(request->lab); unit->name; unit++) {
        const char *made = new_string("%s/%s.o", origin, unit->name);
        const char *draft = new_string("%s.tmp", object_of(unit, folder));
        remove(draft);
        if (words_hold(objects, made) && link(made, draft) == 0)
            put_in_place(draft, object_of(unit, folder));
    }
}
