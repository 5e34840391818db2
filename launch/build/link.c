/* From the allocator's object to the product. */
#include "build.h"
#include "library.h"

bool run_logged(struct build *build, struct words command)
{
    char *messages = NULL;
    bool succeeded = run_merged(command, &messages) == 0;
    build->log = new_string("%s%s", build->log, messages);
    return succeeded;
}

/* Those that a wrong or missing statement can cause. A file's name has no slash, and comes first.
 */
static void note_warnings(struct words *manifest, const char *log)
{
    struct words lines = find_all(log,
                                  ".*: warning: "
                                  ".*\\[-W(unused-value|return-|tautological|.*uninit|array-bounds|"
                                  "parentheses|empty-body|misleading|sizeof|shift).*",
                                  0);
    for (size_t i = 0; i < lines.count; i++) {
        struct words parts = match(lines.items[i], "([^/]*):([0-9]+):[0-9]+: warning: (.*) \\[-W");
        if (parts.count > 0)
            words_add(manifest, "warning=%s:%s/%s", parts.items[2], parts.items[1], parts.items[3]);
    }
}

/* C takes the result of such a function for an int, which cuts a 64-bit address. */
static void note_undeclared(const struct build *build, struct words *manifest)
{
    static const char GIVE_POINTERS[] =
        "sbrk mmap mremap mem_sbrk mem_heap_lo mem_heap_hi mm_sbrk my_sbrk";
    struct words lines =
        find_all(build->log, ".*(implicit declaration of|call to undeclared) function.*", 0);
    for (size_t i = 0; i < lines.count; i++) {
        struct words parts =
            match(lines.items[i], "^(.*):([0-9]+):[0-9]+: .* function [^A-Za-z_]+([A-Za-z_0-9]+)");
        const char *name = parts.count > 0 ? parts.items[3] : "";
        if (list_holds(GIVE_POINTERS, name) || returns(&build->outline, name, RETURNS_POINTER)) {
            words_put(manifest, "undeclared=%s undeclared-at=%s:%s", name,
                      short_path(parts.items[1]), parts.items[2]);
            return;
        }
    }
}

static void note_findings(const struct build *build, struct words *manifest)
{
    const struct outline *outline = &build->outline;
    if (returns(outline, build->functions[ENTRY_INIT], RETURNS_BOOL))
        words_add(manifest, "init-returns=bool");
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++)
        if (build->functions[entry])
            words_add(manifest, "function%d=%s", (int)entry, build->functions[entry]);
    if (build->checker) {
        words_add(manifest, "checker=%s", build->checker->name);
        words_add(manifest, "checker-returns=%s", RETURNED_TYPES[build->checker->returned]);
    }
    if (build->dialect_note)
        words_add(manifest, "note=%s", build->dialect_note);
    struct words helpers = {0};
    for (size_t i = build->request->sources.count; i < build->sources.count; i++)
        words_add(&helpers, "%s", base_name(build->sources.items[i]));
    if (helpers.count > 0)
        words_add(manifest, "note=with %s", words_join(&helpers, ", "));
    for (size_t i = 0; i < build->added_headers.count; i++)
        words_add(manifest, "note=with <%s>, which the file needs here and does not include",
                  build->added_headers.items[i]);
    note_warnings(manifest, build->log);
    note_undeclared(build, manifest);
}

/* The only C that is generated: the manifest, and the addresses that a manifest cannot hold. */
static void write_bindings(const struct build *build, const struct words *manifest,
                           bool has_adapter)
{
    struct words names = entry_points(build);
    struct output_file file = output_open(work_file(build, "bindings.c"), "");
    for (size_t i = 0; i < names.count; i++) {
        if (!is_identifier(names.items[i]))
            continue;
        fprintf(file.stream, "void function%zu(void) __asm__(\"%s%s\");\n", i,
                predefines(&build->tools, "__APPLE__") ? "_" : "",
                linked_name(build, names.items[i]));
        names.items[i] = new_string("function%zu", i);
    }
    fprintf(file.stream,
            "void course_adapt(void);\nvoid (*const mdriver_functions[])(void) = {%s, %s};\n"
            "extern const char team[];\nconst void *const mdriver_team = %s;\n"
            "extern const char mdriver_inspection[];\nconst void *const mdriver_inspector = %s;\n"
            "char mdriver_data_end = 1, mdriver_bss_end;\n"
            "char mdriver_cushion[1 << 16];\nconst char mdriver_manifest[] = %s;\n",
            words_join(&names, ", "), has_adapter ? "course_adapt" : "0",
            defines_variable(&build->outline, "team") ? "team" : "0",
            build->inspects ? "mdriver_inspection" : "0", c_string(manifest_text(manifest)));
    output_commit(&file);
}

/* An installed driver must not mind what becomes of the sources that it was built from. */
static struct words manifest_to_embed(const struct build *build)
{
    const char *destination = build->request->destination;
    struct words manifest = {0};
    for (size_t i = 0; i < build->manifest.count; i++)
        if (!starts_with(build->manifest.items[i], "depends=") &&
            (!destination ||
             match(build->manifest.items[i], "^(source|LIBRARIES|DESTINATION)=").count == 0))
            words_add(&manifest, "%s", build->manifest.items[i]);
    if (destination)
        words_add(&manifest, "LAB=%s", destination);
    note_findings(build, &manifest);
    return manifest;
}

/* Apart from the link, which has the flags that were meant for the allocator. */
static bool compile_ours(struct build *build, const char *source, const char *object)
{
    struct words compiler = driver_compiler(&build->tools, build->request->lab, split("-O2"));
    return run_logged(build, words_of("%w -fno-common -c %s -o %s", compiler, source, object));
}

/*
 * The bindings follow the allocator, so that a store past its last array hits their cushion and not
 * the driver's variables. The objects are kept, since on macOS the debug information stays in them.
 */
static bool link_driver(struct build *build)
{
    const struct toolchain *tools = &build->tools;
    const char *adapter =
        new_string("%s/courses/%s/adapter.c", build->request->lab, build->interface->name);
    struct words manifest = manifest_to_embed(build);
    edit_symbols(build, &manifest);
    write_bindings(build, &manifest, is_file(adapter));
    struct words link =
        words_of("%w %w -w %w %w", tools->cc, tools->cflags, tools->driver_flags, tools->ldflags);
    if (is_file(adapter))
        words_add(&link, "%s", work_file(build, "adapter.o"));
    words_put(&link, "%w %s/bindings.o %s %w -lm -pthread -o %s/draft", build->objects,
              build->folder, build->library, build->libraries, build->folder);
    return (!is_file(adapter) || compile_ours(build, adapter, work_file(build, "adapter.o"))) &&
           compile_ours(build, work_file(build, "bindings.c"), work_file(build, "bindings.o")) &&
           run_logged(build, link);
}

static bool link_preload(struct build *build)
{
    const char *lab = build->request->lab;
    struct words link = words_of("%w %t %w -Wall -Wextra -shared",
                                 driver_compiler(&build->tools, lab, split("-O2")), SHARED_FLAGS,
                                 build->tools.ldflags);
    if (returns(&build->outline, "mm_init", RETURNS_BOOL))
        words_add(&link, "-DMM_INIT_RETURNS_BOOL");
    if (is_inlined_into_library(build->request))
        words_put(&link, "%w -DBACKEND_TUNED -DMM_ALIGNMENT=16", build->tools.cflags);
    edit_symbols(build, &(struct words){0});
    words_put(&link, "%w %w", build->objects, build->libraries);
    struct words paths = list_folder(lab_file(build, "preload"));
    for (size_t i = 0; i < paths.count; i++) {
        manifest_note(&build->manifest, "depends", paths.items[i]);
        if (has_extension(paths.items[i], ".c"))
            words_add(&link, "%s", paths.items[i]);
    }
    words_put(&link,
              "%s/launch/heap/memlib_extras.c -Wl,--version-script=%s/preload/exports.map "
              "-Wl,-z,now,-z,initfirst,-Bsymbolic,--no-undefined -Wl,--as-needed -pthread -lm -o "
              "%s/draft",
              lab, lab, build->folder);
    return run_logged(build, link);
}

bool link_product(struct build *build)
{
    return build->request->purpose == PURPOSE_PRELOAD ? link_preload(build) : link_driver(build);
}
