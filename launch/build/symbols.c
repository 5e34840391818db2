/* Reads and edits the names in the allocator's objects. */
#include <inttypes.h>

#include "build.h"
#include "launch/support/object_file.h"

/* The functions of watch/hooks.c, and those that each takes the place of. */
static const char *const HOOKS[][2] = {
    {"copy", "memcpy memmove mem_memcpy mm_memcpy __tsan_memcpy __tsan_memmove __memcpy_chk "
             "__memmove_chk"},
    {"fill", "memset mem_memset mm_memset __tsan_memset __memset_chk"},
    {"zero", "bzero __bzero"},
    {"malloc", "malloc"},
    {"calloc", "calloc"},
    {"realloc", "realloc"},
    {"read", "mem_read"},
    {"write", "mem_write"},
    {"entry", "__cyg_profile_func_enter"},
    {"exit", "__cyg_profile_func_exit"},
    {"branch", "__sanitizer_cov_trace_pc"},
};

/* Those of stress/coverage.c. */
static const char COVERAGE_PREFIX[] = "__sanitizer_cov_trace_";
static const char COVERAGE_HOOKS[] = "pc cmp4 cmp8 const_cmp4 const_cmp8 switch";

/* Functions that hand out memory, or through which a file can ask for it. */
static const char MEMORY_SOURCES[] =
    "malloc calloc realloc reallocarray aligned_alloc posix_memalign memalign valloc pvalloc "
    "__libc_malloc __libc_calloc __libc_realloc __libc_memalign strdup __strdup strndup __strndup "
    "asprintf __asprintf_chk vasprintf __vasprintf_chk open_memstream hcreate hcreate_r tsearch "
    "mmap mmap64 mremap shmat sbrk __sbrk brk syscall dlsym";

struct words entry_points(const struct build *build)
{
    struct words names = {0};
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++) {
        const char *name = build->functions[entry];
        words_add(&names, "%s", defines(&build->outline, name) ? name : "0");
    }
    const struct function *checker = build->checker;
    words_add(&names, "%s", !checker ? "0" : checker->is_static ? CHECKER_BRIDGE : checker->name);
    return names;
}

/* A course's functions keep their names, since graders' tools look for them. */
const char *linked_name(const struct build *build, const char *name)
{
    bool is_the_compilers =
        starts_with(name, "__") && !starts_with(name, "__odr") && !strstr(name, "MergedGlobals");
    bool stays =
        build->request->variant || is_the_compilers || same_text(name, "team") ||
        (!build->interface->is_plain && words_hold((struct words[]){entry_points(build)}, name));
    return stays ? name : new_string("%s%s", name, OWN_SUFFIX);
}

/* Of functions for which one simulation serves. */
static const char *usual_name(const char *name)
{
    static const char *const ALIASES[][2] = {{"mmap", "mmap64"},
                                             {"open", "open64"},
                                             {"fopen", "fopen64"},
                                             {"memfd_create", "shm_open"},
                                             {"atexit", "pthread_atfork on_exit"}};
    for (size_t i = 0; i < sizeof ALIASES / sizeof *ALIASES; i++)
        if (list_holds(ALIASES[i][1], name))
            return ALIASES[i][0];
    return name;
}

/* What a call of a function that the allocator does not define goes to, or NULL for that itself. */
static const char *stand_in_for(const struct build *build, const char *name)
{
    enum purpose purpose = build->request->purpose;
    if (list_holds(build->interface->simulated, name))
        return new_string("mdriver_simulated_%s", usual_name(name));
    if (purpose == PURPOSE_STRESS && starts_with(name, COVERAGE_PREFIX)) {
        const char *hook = name + strlen(COVERAGE_PREFIX);
        return new_string("mdriver_covered_%s", list_holds(COVERAGE_HOOKS, hook) ? hook : "other");
    }
    bool has_hooks = purpose == PURPOSE_WATCH || purpose == PURPOSE_SKIM ||
                     purpose == PURPOSE_COUNT || purpose == PURPOSE_SPARSE ||
                     purpose == PURPOSE_EDITS;
    for (size_t i = 0; has_hooks && i < sizeof HOOKS / sizeof *HOOKS; i++)
        if (list_holds(HOOKS[i][1], name))
            return new_string("mdriver_watched_%s", HOOKS[i][0]);
    return NULL;
}

struct names_seen {
    struct words defined; /* globals */
    struct words called;  /* and defined elsewhere */
    uint64_t static_bytes;
};

static void take_definitions(struct names_seen *names, const struct object_file *object)
{
    for (const struct symbol *it = object->symbols; it < object->symbols + object->count; it++) {
        bool is_new = !it->is_global || !words_hold(&names->defined, it->name);
        if (it->kind != SYMBOL_UNDEFINED && it->is_global && is_new)
            words_add(&names->defined, "%s", it->name);
        if ((it->kind == SYMBOL_VARIABLE || it->kind == SYMBOL_THREAD_VARIABLE) && is_new &&
            !same_text(it->name, "team"))
            names->static_bytes += it->size;
    }
}

/* The driver finds variables and constructors by their suffix: see subject/statics.h. */
static void choose_names(const struct build *build, struct names_seen *names,
                         struct object_file *object)
{
    for (struct symbol *it = object->symbols; it < object->symbols + object->count; it++) {
        if (it->is_global ? words_hold(&names->defined, it->name)
                          : it->kind == SYMBOL_VARIABLE ||
                                words_hold(&build->outline.constructors, it->name)) {
            it->new_name = linked_name(build, it->name);
        } else if (it->kind == SYMBOL_UNDEFINED) {
            it->new_name = stand_in_for(build, it->name);
            if (!words_hold(&names->called, it->name))
                words_add(&names->called, "%s", it->name);
        }
    }
}

/* The memory that the file has outside the simulated heap, and how it gets what is inside. */
static void note_memory(const struct build *build, const struct names_seen *names,
                        struct words *manifest)
{
    struct words outside = {0};
    for (size_t i = 0; i < names->called.count; i++) {
        const char *name = names->called.items[i];
        if (list_holds(build->interface->simulated, name))
            words_add(manifest, "simulated=%s", name);
        else if (list_holds(MEMORY_SOURCES, name))
            words_add(&outside, "%s", name);
    }
    words_add(manifest, "static-bytes=%" PRIu64, names->static_bytes);
    words_sort(&outside);
    if (outside.count > 0)
        words_add(manifest, "libc-calls=%s", words_join(&outside, ", "));
}

void edit_symbols(struct build *build, struct words *manifest)
{
    struct names_seen names = {.static_bytes = 0};
    struct object_file *objects = new_array(build->objects.count, sizeof *objects);
    for (size_t i = 0; i < build->objects.count; i++) {
        objects[i] = object_read(build->objects.items[i]);
        take_definitions(&names, &objects[i]);
    }
    if (names.defined.count == 0 && build->objects.count > 0)
        die("%s makes objects that are neither little-endian ELF nor 64-bit Mach-O",
            words_join(&build->compiler, " "));
    for (size_t i = 0; i < build->objects.count; i++) {
        choose_names(build, &names, &objects[i]);
        object_rename(&objects[i], build->objects.items[i]);
    }
    note_memory(build, &names, manifest);
    note_remarks(build, &names.called, manifest);
}
