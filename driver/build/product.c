#include "product.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <utime.h>

#include "build.h"
#include "driver/support/output_file.h"
#include "driver/support/process.h"
#include "library.h"
#include "store.h"

enum { MAX_ATTEMPTS = 3 };

struct order {
    const struct build_request *request;
    char *cache, *folder, *product, *manifest;
    char *driver; /* the digest of its sources */
};

/* The folder's manifest if its product is up to date, or else an empty one. */
static struct words fresh_manifest(const struct order *order)
{
    char *text = read_file(order->manifest, NULL);
    struct words manifest = manifest_parse(text);
    free(text);
    const char *driver = words_value(&manifest, "driver");
    const char *other = words_value(&manifest, "other-compiler");
    if (!driver || !same_text(driver, order->driver) || !is_file(order->product) ||
        manifest_change(&manifest, "source") || manifest_change(&manifest, "depends") ||
        (other && strtoull(other, NULL, 16) != compiler_identity(strrchr(other, ' ') + 1)))
        words_free(&manifest);
    return manifest;
}

static void choose_word_size(struct build *build)
{
    const struct build_request *request = build->request;
    unsigned usual = toolchain_bits(&build->tools);
    unsigned asked = request->purpose == PURPOSE_PRELOAD ? 0 : build->handout.makefile.bits;
    unsigned bits = request->bits ? request->bits : asked ? asked : usual;
    const char *makefile = build->handout.makefile_path;
    struct toolchain tools = build->tools;
    const char *obstacle = toolchain_use_bits(&tools, bits, build->folder);
    bool is_emulated = !request->emulator && *tools.emulator;
    if (asked && !request->bits && bits != usual &&
        (obstacle || (is_emulated && request->runs_unaided))) {
        words_add(&build->manifest, "note=not %u bits, although %s says so: %s", bits, makefile,
                  obstacle ? obstacle
                           : "this system needs an emulator for that; `mdriver FILE.c` uses one");
        words_add(&build->manifest, "unmet-bits=%u", bits);
        return;
    }
    /* make may build for another machine. */
    if (obstacle && !(request->runs_unaided && tools.macros))
        die("cannot use %u bits: %s", bits, obstacle);
    build->tools = tools;
    if (request->bits)
        words_add(&build->manifest, "note=%u bits, as chosen", bits);
    else if (asked)
        words_add(&build->manifest, "note=%u bits, as %s says", bits, makefile);
    if (is_emulated)
        words_add(&build->manifest,
                  "note=run by %s, since this system has no 32-bit mode; that lowers the speed",
                  tools.emulator);
}

/* Some files only work as their course compiles them, and the speed depends on it too. */
static void follow_makefile(struct build *build)
{
    const struct makefile *makefile = &build->handout.makefile;
    const char *path = build->handout.makefile_path;
    if (!build->request->cflags && makefile->level && !same_text(makefile->level, "-O2")) {
        words_add(&build->tools.cflags, "%s", makefile->level);
        words_add(&build->manifest, "note=%s, as %s says", makefile->level, path);
    }
    struct words unusual = {0};
    for (size_t i = 0; i < makefile->macros.count; i++)
        if (!same_text(makefile->macros.items[i], "-DDRIVER"))
            words_add(&unusual, "%s", makefile->macros.items[i]);
    if (unusual.count > 0 && !build->request->variant)
        words_add(&build->manifest, "note=%s, as %s says", words_join(&unusual, " "), path);
    choose_word_size(build);
}

static struct build prepare(const struct order *order)
{
    const struct build_request *request = order->request;
    struct build build = {request, order->folder, request_settings(request),
                          toolchain_open(request), .log = ""};
    words_add(&build.manifest, "driver=%s", order->driver);
    if (!request->variant)
        build.own =
            find_handout(&build, folder_of(request->sources.items[0]), request->sources.items[0]);
    if (request->handout)
        build.handout = find_handout(&build, request->handout, NULL);
    else if (!request->ignores_handout)
        build.handout = build.own;
    follow_makefile(&build);
    if (request->purpose == PURPOSE_DEBUG)
        words_add(&build.manifest, "note=-O0 -g3, for the debugger, so the speed means nothing");
    words_add(&build.manifest, "emulator=%s", build.tools.emulator);
    return build;
}

static const struct course *declared_course(const struct build *build)
{
    const char *text = build->outline.text;
    const char *start = text ? strstr(text, " mm_course [ ] = \"") : NULL;
    char name[64] = "";
    if (!start || sscanf(start, " mm_course [ ] = \"%63[^\"]", name) != 1)
        return NULL;
    if (!course_named(name)) {
        fprintf(stderr, "%s: mm_course is \"%s\", which is not one of %s.\n",
                request_label(build->request), name, course_names());
        _exit(STATUS_ALLOCATOR_FAILED);
    }
    return course_named(name);
}

/* A named handout sets the same rules for every allocator, whatever that is written for or asks
 * for. */
static void settle_rules(struct build *build)
{
    const struct build_request *request = build->request;
    const struct course *chosen = request->course ? course_named(request->course) : NULL;
    const struct course *declared = request->handout ? NULL : declared_course(build);
    const struct course *rules = chosen ? chosen : declared;
    if (request->handout && !rules)
        rules = course_of_handout(build);
    rules = rules ? rules : build->interface;
    words_add(&build->manifest, "interface=%s", build->interface->name);
    if (build->handout.top)
        evaluate_handout(build);
    if (build->handout.top && (request->handout || (!chosen && !declared))) {
        words_add(&build->manifest, "handout.course=%s", rules->name);
        const struct course *own = handout_of(&build->manifest).rules;
        chosen = own || !request->handout ? NULL : rules;
        rules = own ? own : rules;
    }
    unsigned least = request->purpose == PURPOSE_PRELOAD ? 16 : request->alignment;
    build->alignment = (unsigned)larger(least, rules->alignment);
    build->heap_limit = rules->heap_limit;
    words_add(&build->manifest, "alignment=%u", request->variant ? build->alignment : least);
    if (chosen)
        words_add(&build->manifest, "chosen=%s", chosen->name);
    if (declared)
        words_add(&build->manifest, "declared=%s", declared->name);
}

static void make_draft(struct build *build, const char *cache)
{
    const struct build_request *request = build->request;
    for (size_t i = 0; i < request->sources.count; i++)
        add_source(build, request->sources.items[i]);
    const struct course *interface = request->variant ? lab_course() : recognise(&build->outline);
    build->interface = interface;
    add_companion(build);
    settle_rules(build);
    if (request->purpose != PURPOSE_PRELOAD)
        build->library = driver_library(request, &build->tools, cache);
    else if (!predefines(&build->tools, "__linux__"))
        die("the preload library needs Linux");
    else if (interface->memory != MEMORY_BREAK ||
             !same_text(interface->functions[ENTRY_INIT], "mm_init"))
        die("%s is for %s, and the preload library needs mm_malloc over mem_sbrk",
            request_label(request), interface->title);
    if (request->variant)
        compile_variant(build);
    else
        compile_files(build);
}

static void build_in_child(const void *argument)
{
    const struct order *order = argument;
    const struct build_request *request = order->request;
    if (request->folder && (chdir(request->folder) != 0 || setenv("PWD", request->folder, 1) != 0))
        die("%s: no such folder", request->folder);
    request_check(request);
    for (size_t i = 0; i < request->sources.count; i++)
        if (!is_file(request->sources.items[i]))
            die("%s: no such file", request->sources.items[i]);
    claim_folder(order->folder);
    struct build build = prepare(order);
    /* Another process may have built it meanwhile. Or only the word size was in doubt, and still
     * is. */
    struct words old = fresh_manifest(order);
    if (old.count > 0 &&
        !words_value(&old, "unmet-bits") == !words_value(&build.manifest, "unmet-bits"))
        return;
    remove(order->manifest);
    forget_old_products(order->cache);
    if (!request->runs_unaided && !request->ignores_handout)
        fprintf(stderr, "Compiling %s\n",
                request->variant ? request->variant : words_join(&request->sources, " "));
    make_draft(&build, order->cache);
    for (int i = 1; i < MAX_ATTEMPTS && manifest_change(&build.manifest, "source"); i++) {
        fputs("A source was saved during the build, so it is built again.\n", stderr);
        build = prepare(order);
        make_draft(&build, order->cache);
    }
    fputs(build.log, stderr);
    if (rename(work_file(&build, "draft"), order->product) != 0)
        die("%s: cannot write", order->product);
    write_text(order->manifest, manifest_text(&build.manifest));
}

static struct order place_order(const struct build_request *request, char *cache)
{
    struct words settings = request_settings(request);
    char *text = manifest_text(&settings);
    uint64_t key = digest_text(compiler_identity(request->cc), text);
    free(text);
    words_free(&settings);
    char *folder = new_string("%s/%016" PRIx64, cache, key);
    return (struct order){
        request,
        cache,
        folder,
        path_in(folder, request->purpose == PURPOSE_PRELOAD ? "libmm.so" : "mdriver"),
        path_in(folder, "manifest"),
        new_string("%016" PRIx64, driver_digest(request->lab))};
}

int obtain_product(const struct build_request *request, struct words *command, char **messages)
{
    static const char NO_CACHE[] = "there is no folder to build in; name one in MALLOCLAB_CACHE";
    char *cache = find_cache();
    if (!cache && !messages)
        die(NO_CACHE);
    if (!cache) {
        *messages = new_string("%s: %s\n", program_name, NO_CACHE);
        return STATUS_BAD_INPUT;
    }
    struct order order = place_order(request, cache);
    struct words manifest = fresh_manifest(&order);
    char *output = NULL;
    int status = STATUS_VALID;
    if (manifest.count == 0 || words_value(&manifest, "unmet-bits")) {
        struct process child = {
            .function = build_in_child, .argument = &order, .merges_errors = messages != NULL};
        status = process_run(&child, &output);
        char *text = read_file(order.manifest, NULL);
        words_free(&manifest);
        manifest = manifest_parse(text);
        free(text);
    }
    const char *emulator = words_value(&manifest, "emulator");
    if (status == STATUS_VALID) {
        utime(order.folder, NULL);
        words_split(command, emulator ? emulator : "");
        words_add(command, "%s", order.product);
    }
    if (messages)
        *messages = output;
    char *const owned[] = {cache,          order.folder, order.product,
                           order.manifest, order.driver, messages ? NULL : output};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++)
        free(owned[i]);
    words_free(&manifest);
    return status > STATUS_BAD_INPUT ? STATUS_BAD_INPUT : status;
}
