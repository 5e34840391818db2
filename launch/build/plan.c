/* Settles the word size, the flags and the rules of a build, and runs its stages in order. */
#include <stdlib.h>
#include <unistd.h>

#include "build.h"
#include "library.h"

static void note_width(struct build *build, const char *note)
{
    words_put(&build->manifest, "note=%s width-note=%s", note, note);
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
        note_width(build, new_string("not %u bits, although %s says so: %s", bits, makefile,
                                     obstacle ? obstacle
                                              : "this system needs an emulator for that, which "
                                                "make and debuggers cannot use"));
        words_add(&build->manifest, "unmet-bits=%u", bits);
        return;
    }
    /* make may build for another machine. */
    if (obstacle && !(request->runs_unaided && tools.macros))
        die("cannot use %u bits: %s", bits, obstacle);
    build->tools = tools;
    if (request->bits)
        note_width(build, new_string("%u bits, as chosen", bits));
    else if (asked)
        note_width(build, new_string("%u bits, as %s says", bits, makefile));
    if (is_emulated)
        note_width(
            build,
            new_string("run by %s, since this system has no 32-bit mode; that lowers the speed",
                       tools.emulator));
}

/* Some files only work as their course compiles them, and the speed depends on it too. */
static void follow_makefile(struct build *build)
{
    const struct makefile *makefile = &build->handout.makefile;
    const char *path = build->handout.makefile_path;
    if (build->request->purpose == PURPOSE_DEBUG) {
        words_add(&build->manifest, "note=-O0 -g3, for the debugger, so the speed means nothing");
    } else if (!build->request->cflags && makefile->level && !same_text(makefile->level, "-O2")) {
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

struct build prepare(const struct build_request *request, const char *folder)
{
    struct build build = {request, folder, request_settings(request), toolchain_open(request),
                          .log = ""};
    if (!request->variant)
        build.own =
            find_handout(&build, folder_of(request->sources.items[0]), request->sources.items[0]);
    if (request->handout)
        build.handout = find_handout(&build, request->handout, NULL);
    else if (!request->ignores_handout)
        build.handout = build.own;
    follow_makefile(&build);
    note_files_in_flags(&build);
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
        print_message(stderr, "%s: mm_course is \"%s\", which is not one of %s.\n",
                      request_label(build->request), name, course_names());
        _exit(STATUS_ALLOCATOR_FAILED);
    }
    return course_named(name);
}

/* The handout's rules on top of that course's, or NULL if it sets none. */
static const struct course *rules_of_handout(struct build *build, const struct course *base)
{
    words_add(&build->manifest, "handout.course=%s", base->name);
    return handout_of(&build->manifest).rules;
}

/* A named handout sets the same rules for every allocator, whatever that asks for. */
static const struct course *rules_for_named_handout(struct build *build,
                                                    const struct course *chosen)
{
    const struct course *base = chosen ? chosen : course_of_handout(build);
    base = base ? base : build->interface;
    const struct course *own = NULL;
    if (build->handout.top) {
        evaluate_handout(build);
        own = rules_of_handout(build, base);
    }
    if (build->handout.top ? !own : chosen != NULL)
        words_add(&build->manifest, "chosen=%s", base->name);
    return own ? own : base;
}

/* The user's choice comes first, then the handout around the file, and then what that declares. */
static const struct course *rules_for_file(struct build *build, const struct course *chosen)
{
    const struct course *declared = declared_course(build);
    /* The headers beside a plain file are its own, and set no rules. */
    bool has_handout = build->handout.top && !build->interface->is_plain;
    if (has_handout)
        evaluate_handout(build);
    if (chosen)
        words_add(&build->manifest, "chosen=%s", chosen->name);
    const struct course *own =
        has_handout && !chosen ? rules_of_handout(build, build->interface) : NULL;
    if (declared && !own)
        words_add(&build->manifest, "declared=%s", declared->name);
    return chosen ? chosen : own ? own : declared ? declared : build->interface;
}

static void settle_rules(struct build *build)
{
    const struct build_request *request = build->request;
    const struct course *chosen = request->course ? course_named(request->course) : NULL;
    words_add(&build->manifest, "interface=%s", build->interface->name);
    const struct course *rules =
        request->handout ? rules_for_named_handout(build, chosen) : rules_for_file(build, chosen);
    unsigned least = request->purpose == PURPOSE_PRELOAD ? 16 : request->alignment;
    const char *of_term = words_value(&build->manifest, "least-alignment");
    least = of_term ? (unsigned)larger(least, strtoul(of_term, NULL, 10)) : least;
    build->alignment = (unsigned)larger(least, rules->alignment);
    build->heap_limit = rules->heap_limit;
    words_add(&build->manifest, "alignment=%u", request->variant ? build->alignment : least);
}

void make_draft(struct build *build, const char *cache)
{
    const struct build_request *request = build->request;
    for (size_t i = 0; i < request->sources.count; i++)
        add_source(build, request->sources.items[i]);
    const struct course *interface = request->variant ? lab_course() : recognise(build);
    build->interface = interface;
    add_companions(build);
    choose_functions(build);
    settle_rules(build);
    build->inspects = request->inspects || !request->variant || request->destination ||
                      request->purpose != PURPOSE_SCORE;
    if (request->purpose != PURPOSE_PRELOAD)
        build->library = driver_library(request, &build->tools, cache, &build->inspects);
    else if (!predefines(&build->tools, "__linux__"))
        die("the preload library needs Linux");
    else if (interface->memory != MEMORY_BREAK ||
             !same_text(telltale_function(interface), "mm_init"))
        die("%s is for %s, and the preload library needs mm_malloc over mem_sbrk",
            request_label(request), interface->is_plain ? "no driver" : interface->title);
    if (request->variant)
        compile_variant(build);
    else
        compile_files(build);
}
