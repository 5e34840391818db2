/*
 * Has the compiler work out a handout's macros. Each becomes a constant behind a mark, which is
 * then looked for in the object file. So nothing of the handout's is ever run.
 */
#include <limits.h>
#include <stdlib.h>

#include "build.h"

/* For a list of strings, the number says how many follow. */
struct constant {
    char mark[64];
    double number;
};
enum { STRING_SIZE = 1024 };

static void print_constant(FILE *out, const char *macro)
{
    bool is_text = list_holds(RULE_TEXTS, macro);
    fprintf(out, "const struct { char mark[64]; double number; char strings[][%d]; } mdriver_%s = ",
            STRING_SIZE, macro);
    if (is_text)
        fprintf(out, "{\"<%s>\", sizeof((char *[]){%s}) / sizeof(char *), {%s}};\n", macro, macro,
                macro);
    else
        fprintf(out, "{\"<%s>\", (%s)};\n", macro, macro);
}

static void take_constant(struct build *build, const char *macro, const char *object, size_t size)
{
    const char *mark = new_string("<%s>", macro);
    struct constant constant;
    size_t at = 0;
    while (at + sizeof constant <= size && !same_text(object + at, mark))
        at++;
    if (at + sizeof constant > size)
        return;
    memcpy(&constant, object + at, sizeof constant);
    at += sizeof constant;
    if (!list_holds(RULE_TEXTS, macro))
        words_add(&build->manifest, "value.%s=%.17g", macro, constant.number);
    else
        for (int i = 0; i < constant.number && at + STRING_SIZE <= size; i++, at += STRING_SIZE)
            words_add(&build->manifest, "value.%s=%.*s", macro, STRING_SIZE, object + at);
}

static bool evaluate(struct build *build, const char *definitions, struct words macros)
{
    struct output_file source = output_open(work_file(build, "values.c"), "");
    fprintf(source.stream, "#include <stddef.h>\n#include <stdint.h>\n%s\n", definitions);
    for (size_t i = 0; i < macros.count; i++)
        print_constant(source.stream, macros.items[i]);
    output_commit(&source);
    const char *path = work_file(build, "values.o");
    struct words command =
        words_of("%w %w %w %w -std=gnu11 -w -fno-lto -fno-sanitize=all -DDRIVER -c %s -o %s",
                 build->tools.cc, build->tools.driver_flags, build->handout.makefile.macros,
                 search_flags(&build->handout), work_file(build, "values.c"), path);
    size_t size = 0;
    const char *object = run_quietly(command, NULL) == 0 ? read_file(path, &size) : NULL;
    for (size_t i = 0; object && i < macros.count; i++)
        take_constant(build, macros.items[i], object, size);
    return object != NULL;
}

/* The macros alone come first, since a header may not compile without those that go before it. */
static void evaluate_macros(struct build *build, const struct outline *outline,
                            const char *includes)
{
    struct words wanted = words_of("%t %t", RULE_NUMBERS, RULE_TEXTS);
    struct words defined = {0};
    for (size_t i = 0; i < wanted.count; i++) {
        const char *place = place_of_macro(outline, wanted.items[i]);
        if (place) {
            words_add(&defined, "%s", wanted.items[i]);
            words_add(&build->manifest, "place.%s=%s", wanted.items[i], short_path(place));
        }
    }
    const char *directives = words_join(&outline->directives, "\n");
    if (defined.count == 0 || evaluate(build, directives, defined))
        return;
    for (size_t i = 0; i < defined.count; i++)
        if (!evaluate(build, directives, split(defined.items[i])))
            evaluate(build, includes, split(defined.items[i]));
}

/* Such a copy, of this release or an earlier one, may only be there for the student's editor. */
static bool is_ours_unedited(struct build *build, const struct outline *headers)
{
    struct outline ours = {0};
    if (!place_of_macro(headers, "MALLOCLAB_VERSION") ||
        !preprocess(build, &ours, lab_file(build, "config.h"), (struct words){0}))
        return false;
    struct words rules = words_of("%t %t MM_ALIGNMENT", RULE_NUMBERS, RULE_TEXTS);
    for (size_t i = 0; i < headers->directives.count; i++) {
        const char *directive = headers->directives.items[i];
        struct words name = match(directive, "define +([A-Z_]+)");
        if (name.count > 0 && words_hold(&rules, name.items[1]) &&
            !words_hold(&ours.directives, directive))
            return false;
    }
    return true;
}

static void evaluate_headers(struct build *build)
{
    struct words headers = split(RULE_HEADERS);
    char *includes = "";
    for (size_t i = 0; i < headers.count; i++) {
        const char *path = handout_file(&build->handout, headers.items[i]);
        if (!path)
            continue;
        manifest_note(&build->manifest, "source", path);
        write_repaired(path, work_file(build, new_string("handout-%s", headers.items[i])));
        includes = new_string("%s#include \"handout-%s\"\n", includes, headers.items[i]);
    }
    if (!*includes)
        return;
    struct outline outline = {0};
    write_text(work_file(build, "headers.c"), includes);
    if (!preprocess(build, &outline, work_file(build, "headers.c"),
                    search_flags(&build->handout))) {
        const char *error = first_error(build->log);
        words_add(&build->manifest, "handout.error=%s", error ? error : "the compiler fails");
    } else if (!is_ours_unedited(build, &outline)) {
        evaluate_macros(build, &outline, includes);
    }
}

void evaluate_handout(struct build *build)
{
    char top[PATH_MAX];
    if (!realpath(build->handout.top, top))
        die("%s: no such folder", build->handout.top);
    words_add(&build->manifest, "handout=%s", top);
    evaluate_headers(build);

    const char *driver = handout_file(&build->handout, RULE_DRIVER);
    struct outline outline = {0};
    if (driver) {
        manifest_note(&build->manifest, "depends", driver);
        preprocess(build, &outline, driver, search_flags(&build->handout));
        note_handout_driver(&build->manifest, &outline, short_path(driver));
    }
    const char *references = path_in(build->handout.top, RULE_REFERENCES);
    manifest_note(&build->manifest, "depends", references);
    struct words lines = lines_of(read_source(references));
    for (size_t i = 0; i < lines.count; i++)
        words_add(&build->manifest, "reference=%s", lines.items[i]);
}
