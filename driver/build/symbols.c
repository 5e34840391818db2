/* Reads and edits the names in the allocator's object. */
#include <inttypes.h>
#include <stdlib.h>

#include "build.h"

struct symbol {
    const char *name, *section;
    char kind; /* as nm has it: U if undefined, and a capital if global */
    uint64_t size;
};

/* The list ends with one that has no name. NULL without nm. */
static const struct symbol *list_symbols(const struct build *build)
{
    const char *listing = run_nm(binutil(&build->tools, "nm"), "-f sysv", work_file(build, "mm.o"));
    if (!listing)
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
    const char *objcopy = binutil(&build->tools, "objcopy");
    return run_quietly(words_of("%s %w %s", objcopy, edits, work_file(build, "mm.o")), NULL) == 0;
}

struct words entry_points(const struct build *build)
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
    struct words kept = words_of("%w team __x86.get_pc_thunk.*", entry_points(build));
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

/* Points its calls at watch/hooks.c. One run of objcopy gives a name to one symbol only. */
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

bool take_symbols(struct build *build, struct words *manifest)
{
    enum purpose purpose = build->request->purpose;
    const struct symbol *symbols = list_symbols(build);
    if (symbols)
        note_footprint(manifest, symbols);
    bool has_hooks =
        purpose == PURPOSE_WATCH || purpose == PURPOSE_SKIM || purpose == PURPOSE_COUNT;
    return !has_hooks || redirect_calls(build, symbols);
}
