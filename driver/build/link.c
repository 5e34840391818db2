/* From the allocator's object to the product. */
#include <inttypes.h>
#include <stdlib.h>

#include "build.h"
#include "driver/support/output_file.h"
#include "library.h"

bool run_logged(struct build *build, struct words command)
{
    char *messages = NULL;
    bool succeeded = run_tool(command, &messages);
    build->log = new_string("%s%s", build->log, messages);
    return succeeded;
}

struct symbol {
    const char *name, *section;
    char kind; /* as nm has it: U if undefined, and a capital if global */
    uint64_t size;
};

/* The list ends with one that has no name. NULL without nm. */
static const struct symbol *list_symbols(const struct build *build)
{
    struct words arguments = split("-f sysv");
    words_add(&arguments, "%s", work_file(build, "mm.o"));
    struct words nm = binutil(&build->tools, "nm");
    char *listing = NULL;
    /* GNU nm would first load every compiler's plugin, which can take longer than compiling. */
    if (!run_for_output(
            compiler_with(compiler_with(nm, arguments, ""), split("--plugin /dev/null"), ""),
            &listing) &&
        !run_for_output(compiler_with(nm, arguments, ""), &listing))
        return NULL;
    struct words lines = lines_of(listing);
    struct symbol *symbols = new_array(lines.count + 1, sizeof *symbols);
    for (size_t i = 0, count = 0; i < lines.count; i++) {
        struct words cells =
            match(lines.items[i], "^([^ |]+) *\\|[^|]*\\| *(.) *\\|[^|]*\\|([^|]*)\\|[^|]*\\|(.*)");
        if (cells.count > 0)
            symbols[count++] = (struct symbol){cells.items[1], cells.items[4], *cells.items[2],
                                               strtoull(cells.items[3], NULL, 16)};
    }
    return symbols;
}

static bool edit_object(struct build *build, struct words edits)
{
    words_add(&edits, "%s", work_file(build, "mm.o"));
    return run_tool(compiler_with(binutil(&build->tools, "objcopy"), edits, ""), NULL);
}

/* Each entry point's symbol, in the order of facts.h; "0" for one that is not there. */
static struct words entry_points(const struct build *build)
{
    struct words names = {0};
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++) {
        const char *name = build->interface->functions[entry];
        words_add(&names, "%s", defines(&build->outline, name) ? name : "0");
    }
    const struct function *checker = build->checker;
    words_add(&names, "%s", !checker ? "0" : checker->is_static ? CHECKER_BRIDGE : checker->name);
    return names;
}

bool hide_names(struct build *build, struct words *renamings)
{
    struct words kept = compiler_with(entry_points(build), split("team __x86.get_pc_thunk.*"), "");
    struct words edits = split("-w");
    for (size_t i = 0; i < kept.count; i++)
        words_add(&edits, "--keep-global-symbol=%s", kept.items[i]);
    if (edit_object(build, edits))
        return true;
    for (const struct symbol *symbol = list_symbols(build); symbol && symbol->name; symbol++) {
        const char *name =
            symbol->name + (predefines(&build->tools, "__APPLE__") && *symbol->name == '_');
        if (strchr("BCDGRSTVW", symbol->kind) && !words_hold(&kept, name) &&
            match(name, "^[A-Za-z][A-Za-z0-9_]*$").count > 0)
            words_add(renamings, "-D%s=user_%s", name, name);
    }
    return false;
}

/* Points the object's calls at watch/hooks.c. One run of objcopy gives a name to one symbol only.
 */
static bool redirect_calls(struct build *build, const struct symbol *symbols)
{
    static const char *const HOOKS[][2] = {
        {"copy", "memcpy memmove mem_memcpy mm_memcpy __tsan_memcpy __tsan_memmove"},
        {"fill", "memset mem_memset mm_memset __tsan_memset"},
        {"malloc", "malloc"},
        {"calloc", "calloc"},
        {"realloc", "realloc"},
        {"read", "mem_read"},
        {"write", "mem_write"},
        {"entry", "__cyg_profile_func_enter"},
        {"exit", "__cyg_profile_func_exit"},
        {"branch", "__sanitizer_cov_trace_pc"},
    };
    struct words turns[8] = {{0}};
    for (size_t i = 0; i < sizeof HOOKS / sizeof *HOOKS; i++) {
        struct words *turn = turns;
        for (const struct symbol *symbol = symbols; symbol && symbol->name; symbol++)
            if (symbol->kind == 'U' && list_holds(HOOKS[i][1], symbol->name))
                words_add(turn++, "--redefine-sym=%s=mdriver_watched_%s", symbol->name,
                          HOOKS[i][0]);
    }
    bool succeeded = symbols != NULL;
    for (const struct words *turn = turns; turn->count > 0; turn++)
        succeeded &= edit_object(build, *turn);
    if (!succeeded && build->request->purpose == PURPOSE_COUNT)
        die("counting needs nm and objcopy, from binutils");
    return succeeded;
}

/* The memory that the file has outside the simulated heap. */
static void note_footprint(struct words *manifest, const struct symbol *symbols)
{
    uint64_t bytes = 0;
    struct words calls = {0};
    for (const struct symbol *symbol = symbols; symbol->name; symbol++) {
        if (symbol->kind == 'U' &&
            list_holds("malloc calloc realloc reallocarray aligned_alloc posix_memalign "
                       "memalign valloc strdup strndup mmap mmap64 sbrk brk",
                       symbol->name))
            words_add(&calls, "%s", symbol->name);
        else if (match(symbol->section, "^(\\.[lts]?(data|bss)|\\*COM\\*)").count > 0 &&
                 !strstr(symbol->section, ".rel.ro") && !same_text(symbol->name, "team"))
            bytes += symbol->size;
    }
    words_add(manifest, "static-bytes=%" PRIu64, bytes);
    if (calls.count > 0)
        words_add(manifest, "libc-calls=%s", words_join(&calls, ", "));
}

/* Of a variable that is used before it is set, the declaration counts: the use may be far away. */
static void note_warnings(struct words *manifest, const char *log)
{
    struct words lines = find_all(
        log,
        ".*(warning: .*-W(unused-(but-set-)?variable|unused-value|return-type|tautological)|"
        "note: .*(was declared here|initialize the variable)).*",
        0);
    for (size_t i = 0; i < lines.count; i++) {
        struct words place = match(lines.items[i], "([^/]*):([0-9]+):[0-9]+: ");
        struct words name = match(lines.items[i], ": .*: [^'\230]*['\230]([A-Za-z_][A-Za-z0-9_]*)");
        if (place.count > 0)
            words_add(manifest, "warning=%s:%s:%s", place.items[2], name.count ? name.items[1] : "",
                      place.items[1]);
    }
}

static void note_findings(const struct build *build, struct words *manifest)
{
    const struct outline *outline = &build->outline;
    if (returns(outline, build->interface->functions[ENTRY_INIT], RETURNS_BOOL))
        words_add(manifest, "init-returns=bool");
    if (build->checker) {
        enum returned returned = build->checker->returned;
        words_add(manifest, "checker=%s", build->checker->name);
        words_add(manifest, "checker-returns=%s",
                  returned == RETURNS_VOID   ? "void"
                  : returned == RETURNS_BOOL ? "bool"
                                             : "int");
    }
    struct words helpers = {0};
    for (size_t i = build->request->sources.count;
         !build->request->variant && i < build->sources.count; i++)
        words_add(&helpers, "%s", base_name(build->sources.items[i]));
    if (helpers.count > 0)
        words_add(manifest, "note=with %s", words_join(&helpers, ", "));
    for (size_t i = 0; i < build->added_headers.count; i++)
        words_add(manifest, "note=with <%s>, which the file needs here and does not include",
                  build->added_headers.items[i]);
    note_warnings(manifest, build->log);
}

/* The only C that is generated: the manifest, and the addresses that a manifest cannot hold. */
static void write_bindings(const struct build *build, const struct words *manifest,
                           bool has_adapter)
{
    struct words names =
        compiler_with(entry_points(build), split(has_adapter ? "course_adapt" : "0"), "");
    struct output_file file = output_open(work_file(build, "bindings.c"), "");
    for (size_t i = 0; i < names.count; i++)
        if (is_identifier(names.items[i]))
            fprintf(file.stream, "void %s(void);\n", names.items[i]);
    fprintf(file.stream,
            "void (*const mdriver_functions[])(void) = {%s};\n"
            "extern const char team[];\nconst void *const mdriver_team = %s;\n"
            "char mdriver_data_end = 1, mdriver_bss_end;\nconst char mdriver_manifest[] = %s;\n",
            words_join(&names, ", "), defines_variable(&build->outline, "team") ? "team" : "0",
            c_string(manifest_text(manifest)));
    output_commit(&file);
}

/* An installed driver must not mind what becomes of the sources that it was built from. */
static struct words manifest_to_embed(const struct build *build)
{
    const char *destination = build->request->destination;
    struct words manifest = {0};
    for (size_t i = 0; i < build->manifest.count; i++)
        if (!destination ||
            match(build->manifest.items[i], "^(source|depends|LIBRARIES|DESTINATION)=").count == 0)
            words_add(&manifest, "%s", build->manifest.items[i]);
    if (destination)
        words_add(&manifest, "LAB=%s", destination);
    note_findings(build, &manifest);
    return manifest;
}

/* Its object joins the link, which has the flags that were meant for the allocator. */
static bool add_our_source(struct build *build, struct words *link, const char *source)
{
    const char *object = work_file(build, new_string("%s.o", base_name(source)));
    struct words command = compiler_with(driver_compiler(&build->tools, build->request->lab),
                                         split("-fno-common -c"), "");
    words_add_all(&command, (const char *const[]){source, "-o", object, NULL});
    words_add(link, "%s", object);
    return run_logged(build, command);
}

/* A course's adapter comes right before the allocator and the bindings right after: see facts.h. */
static bool link_driver(struct build *build)
{
    enum purpose purpose = build->request->purpose;
    const struct symbol *symbols = list_symbols(build);
    if ((purpose == PURPOSE_WATCH || purpose == PURPOSE_COUNT) && !redirect_calls(build, symbols))
        return false;
    struct words manifest = manifest_to_embed(build);
    if (symbols)
        note_footprint(&manifest, symbols);
    const char *adapter =
        lab_file(build, new_string("courses/%s/adapter.c", build->interface->name));
    write_bindings(build, &manifest, is_file(adapter));

    struct words link = compiler_with(build->tools.cc, build->tools.cflags, "-w");
    words_extend(&link, build->tools.driver_flags);
    words_extend(&link, build->tools.ldflags);
    if (is_file(adapter) && !add_our_source(build, &link, adapter))
        return false;
    words_add(&link, "%s",
              work_file(build, "mm.o")); /* it stays: on macOS it has the debug information */
    if (!add_our_source(build, &link, work_file(build, "bindings.c")))
        return false;
    words_add_all(
        &link, (const char *const[]){build->library, "-lm", "-o", work_file(build, "draft"), NULL});
    return run_logged(build, link);
}

static bool link_preload(struct build *build)
{
    const struct toolchain *tools = &build->tools;
    struct words link =
        compiler_with(driver_compiler(tools, build->request->lab), split(SHARED_FLAGS),
                      "-Wall -Wextra -shared -Wl,-z,now,-z,initfirst,-Bsymbolic,--no-undefined");
    words_extend(&link, tools->ldflags);
    if (returns(&build->outline, "mm_init", RETURNS_BOOL))
        words_add(&link, "-DMM_INIT_RETURNS_BOOL");
    if (is_inlined_into_library(build->request))
        link = compiler_with(link, tools->cflags, "-DBACKEND_TUNED -DMM_ALIGNMENT=16");
    else
        words_add(&link, "%s", work_file(build, "mm.o"));
    struct words paths = list_folder(lab_file(build, "preload"));
    for (size_t i = 0; i < paths.count; i++) {
        manifest_note(&build->manifest, "depends", paths.items[i]);
        if (has_extension(paths.items[i], ".c"))
            words_add(&link, "%s", paths.items[i]);
    }
    words_add(&link, "-Wl,--version-script=%s", lab_file(build, "preload/exports.map"));
    words_add_all(&link, (const char *const[]){lab_file(build, "driver/heap/memlib_extras.c"),
                                               "-Wl,--as-needed", "-pthread", "-lm", "-o",
                                               work_file(build, "draft"), NULL});
    return run_logged(build, link);
}

bool link_product(struct build *build)
{
    return build->request->purpose == PURPOSE_PRELOAD ? link_preload(build) : link_driver(build);
}
