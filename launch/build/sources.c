/* The files that go into an allocator, and which course they are for. */
#include <unistd.h>

#include "build.h"
#include "launch/support/words.h"

enum { MOST_CANDIDATES = 2000 };

bool preprocess(struct build *build, struct outline *outline, const char *path, struct words flags)
{
    struct words command = words_of("%w %w %w %s -E -dD -w -DDRIVER %w -x c %s%s", build->tools.cc,
                                    build->handout.makefile.macros, build->tools.cflags,
                                    USUAL_STANDARD, flags, *path == '-' ? "./" : "", path);
    char *code = NULL;
    size_t known = outline->function_count;
    bool succeeded = run_quietly(words_of("%w", command), &code) == 0;
    outline_add(outline, code, lab_file(build, "courses/"));
    if (!succeeded)
        run_merged(words_of("%w -o %s", command, work_file(build, "unused.i")), &build->log);
    /* A missing header ends the text early. Even the raw text then makes a better message. */
    if (!succeeded && outline->function_count == known)
        outline_add(outline, read_source(path), "/");
    for (size_t i = 0; i < outline->files.count; i++)
        if (!starts_with(outline->files.items[i], build->folder))
            manifest_note(&build->manifest, outline == &build->outline ? "source" : "depends",
                          outline->files.items[i]);
    return succeeded;
}

static struct handout_files folders_for(const struct build *build, const char *source)
{
    return (struct handout_files){.folders = words_of("%s %w %w", folder_of(source),
                                                      build->own.folders, build->handout.folders),
                                  .makefile = build->handout.makefile};
}

struct words include_flags(const struct build *build, const char *source, const char *readable)
{
    struct handout_files files = folders_for(build, source);
    files.folders = words_of("%s %w", folder_of(readable), files.folders);
    return search_flags(&files);
}

/*
 * The path to compile: the file's own, or that of a copy with copies of the headers beside it.
 * There, the headers that hold a named handout's rules take the place of the file's own.
 */
static const char *readable_form(const struct build *build, const char *source)
{
    struct handout_files files = folders_for(build, source);
    struct words originals = words_of("%s", source);
    bool needs_copy = needs_repair(source);
    for (size_t i = 0; i < files.folders.count; i++) {
        struct words paths = list_folder(files.folders.items[i]);
        for (size_t j = 0; j < paths.count; j++) {
            const char *name = base_name(paths.items[j]);
            if (!has_extension(name, ".h") ||
                !same_file(handout_file(&files, name), paths.items[j]))
                continue;
            bool may_yield = build->request->handout && list_holds(RULE_HEADERS, name);
            const char *ruling = may_yield ? handout_file(&build->handout, name) : NULL;
            words_add(&originals, "%s", ruling ? ruling : paths.items[j]);
            needs_copy |= needs_repair(paths.items[j]) ||
                          (ruling && digest_path(ruling) != digest_path(paths.items[j]));
        }
    }
    if (!needs_copy)
        return source;
    char *copies = work_file(build, new_string("copy%zu", build->sources.count));
    remove_tree(copies);
    make_folders(copies);
    for (size_t i = 0; i < originals.count; i++)
        write_repaired(originals.items[i], path_in(copies, base_name(originals.items[i])));
    return path_in(copies, base_name(source));
}

/* The course is not known yet, so the headers of all are at hand. */
static const char *outline_source(struct build *build, struct outline *outline, const char *source)
{
    const char *lab = build->request->lab;
    const char *readable = readable_form(build, source);
    struct words flags = include_flags(build, source, readable);
    for (const struct course *course = all_courses(); course->name; course++)
        words_add(&flags, "-I%s/courses/%s/include", lab, course->name);
    words_put(&flags, "-I%s/courses/shared/include -I%s -I%s/variants -DMM_INTERFACE %s", lab, lab,
              lab, standard_of(build));
    preprocess(build, outline, readable, flags);
    return readable;
}

void add_source(struct build *build, const char *path)
{
    path = *path == '-' ? path_in(".", path) : path;
    if (strchr(path, '\n'))
        die("a name with a line break in it cannot be used");
    if (!is_file(path) || access(path, R_OK) != 0)
        die("%s: %s", path, is_file(path) ? "cannot read" : "no such file");
    manifest_note(&build->manifest, "source", path);
    words_add(&build->readable, "%s", outline_source(build, &build->outline, path));
    words_add(&build->sources, "%s", path);
}

static bool was_added(const struct build *build, const char *path)
{
    for (size_t i = 0; i < build->sources.count; i++)
        if (same_file(build->sources.items[i], path))
            return true;
    return false;
}

void add_companions(struct build *build)
{
    struct words names = split(build->own.top ? build->interface->companion : NULL);
    for (size_t i = 0; i < names.count; i++) {
        const char *path = handout_file(&build->own, names.items[i]);
        if (path && !was_added(build, path))
            add_source(build, short_path(path));
    }
}

static bool provides(const struct outline *outline, const char *name)
{
    return defines(outline, name) || defines_variable(outline, name);
}

static bool clashes(const struct build *build, const struct outline *other)
{
    for (size_t i = 0; i < other->function_count; i++)
        if (!other->functions[i].is_static && !words_hold(&other->functions[i].head, "inline") &&
            defines(&build->outline, other->functions[i].name))
            return true;
    return false;
}

/* How many of the names that are still missing it defines. Of a program, only a plain file's
 * variables count. */
static size_t count_provided(struct build *build, const char *path, const struct words *undefined)
{
    if (!has_extension(path, ".c") || !is_file(path) || was_added(build, path) ||
        list_holds(build->interface->harness, base_name(path)))
        return 0;
    /* A folder may hold a whole class's files, and few of them are worth preprocessing. */
    const char *text = read_source(path);
    struct outline outline = {0};
    size_t count = 0;
    for (size_t i = 0; i < undefined->count; i++) {
        const char *name = undefined->items[i];
        if (provides(&build->outline, name))
            continue;
        if (!outline.text && strstr(text, name))
            outline_source(build, &outline, path);
        count += !defines(&outline, "main")
                     ? provides(&outline, name)
                     : build->interface->is_plain && defines_variable(&outline, name);
    }
    return clashes(build, &outline) ? 0 : count;
}

/* The one that defines most. Of two that define as many, the earlier. False if none helps. */
static bool add_best_helper(struct build *build, struct words *candidates,
                            const struct words *undefined)
{
    struct words useful = {0};
    const char *best = NULL;
    size_t most = 0;
    for (size_t i = 0; i < candidates->count; i++) {
        const char *path = short_path(candidates->items[i]);
        size_t count = words_hold(&useful, path) ? 0 : count_provided(build, path, undefined);
        if (count > 0)
            words_add(&useful, "%s", path);
        best = count > most ? path : best;
        most = (size_t)larger(count, most);
    }
    if (best)
        add_source(build, best);
    *candidates = useful;
    return best != NULL;
}

/* A plain allocator is often a small project, with its sources in folders of any name. */
static void add_files_below(struct words *paths, int levels)
{
    for (size_t i = 0; levels > 0; levels--)
        for (size_t end = paths->count; i < end && paths->count < MOST_CANDIDATES; i++)
            if (is_folder(paths->items[i]) &&
                match(base_name(paths->items[i]), "[Tt]est|[Bb]ench|[Ee]xample").count == 0)
                words_put(paths, "%w", list_folder(paths->items[i]));
}

/* Those beside a header that the file includes, or in the folders of the file or the handout. */
bool add_helpers(struct build *build, const struct words *undefined)
{
    struct words nearby = {0};
    struct words folders = folders_for(build, build->sources.items[0]).folders;
    for (size_t i = build->own.top ? 0 : 1 + build->own.folders.count; i < folders.count; i++)
        words_put(&nearby, "%w", list_folder(folders.items[i]));
    if (build->interface->is_plain && build->own.makefile_path)
        add_files_below(&nearby, 2);
    struct words candidates = {0};
    for (size_t i = 0; i < build->outline.files.count; i++) {
        const char *header = build->outline.files.items[i];
        if (has_extension(header, ".h") && !starts_with(header, build->folder))
            words_add(&candidates, "%.*sc", (int)strlen(header) - 1, header);
    }
    words_put(&candidates, "%w", nearby);
    size_t known = build->sources.count;
    while (undefined->count > 0 && add_best_helper(build, &candidates, undefined))
        continue;
    return build->sources.count > known;
}

const struct course *recognise(const struct build *build)
{
    const struct course *best =
        build->request->course ? course_named(build->request->course) : NULL;
    if (best && !best->recognises && defines(&build->outline, best->functions[ENTRY_MALLOC]))
        return best;
    best = NULL;
    for (const struct course *course = all_courses(); course->name; course++)
        if ((!best || course->priority < best->priority) && course->recognises &&
            course->recognises(&build->outline))
            best = course;
    for (const struct course *course = all_courses(); course->name && !best; course++)
        if (course->is_plain && build->request->functions[ENTRY_MALLOC])
            best = course;
    return best ? best : default_course();
}

static bool may_be_allocator(const char *text)
{
    for (const struct course *course = all_courses(); course->name; course++)
        if (!course->is_plain && strstr(text, telltale_function(course)))
            return true;
    return strstr(text, ".c\"");
}

const struct course *course_of_file(const struct build *like, const char *path)
{
    if (!may_be_allocator(read_source(path)))
        return NULL;
    struct build build = {like->request, like->folder, .tools = like->tools,
                          .handout = like->handout};
    build.own = find_handout(&build, folder_of(path), path);
    outline_source(&build, &build.outline, path);
    const struct course *course = recognise(&build);
    bool is_allocator = defines(&build.outline, telltale_function(course));
    return is_allocator && !defines(&build.outline, "main") ? course : NULL;
}

/* A handout shows it by the allocator that students start from. */
const struct course *course_of_handout(const struct build *build)
{
    const char *usual = handout_file(&build->handout, "mm.c");
    const struct course *course = usual ? course_of_file(build, usual) : NULL;
    for (size_t i = 0; !course && i < build->handout.folders.count; i++) {
        struct words paths = list_folder(build->handout.folders.items[i]);
        for (size_t j = 0; !course && j < paths.count; j++)
            if (has_extension(paths.items[j], ".c"))
                course = course_of_file(build, paths.items[j]);
    }
    return course;
}

char *c_string(const char *text)
{
    struct transcript literal;
    fputc('"', transcript_open(&literal));
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        bool is_plain = *next >= ' ' && *next < 0x7F && !strchr("\"\\?", *next);
        fprintf(literal.stream, is_plain ? "%c" : "\\%03o", *next);
    }
    fputc('"', literal.stream);
    return transcript_close(&literal);
}

void write_repaired(const char *path, const char *copy)
{
    write_text(copy, new_string("#line 1 %s\n%s", c_string(short_path(path)), read_source(path)));
}
