/* Settles which functions the driver calls. A course names them, and a plain file is searched. */
#include <unistd.h>

#include "build.h"
#include "pairs.h"

static const char ADAPTER_ADVICE[] = "docs/plain-allocators.md shows an adapter of five lines";

static _Noreturn void reject(const struct build *build, const char *reason)
{
    const char *sentence = new_string("%s %s", request_label(build->request), reason);
    print_message(stderr, "%s.\n", sentence);
    if (build->request->cause_path)
        write_text(build->request->cause_path, sentence);
    _exit(STATUS_ALLOCATOR_FAILED);
}

static const char *choose_malloc(struct build *build)
{
    const char *wanted = build->request->functions[ENTRY_MALLOC];
    struct words mallocs = paired_mallocs(&build->outline);
    if (wanted && !defines(&build->outline, wanted))
        die("--malloc %s: %s has no such function%s%s", wanted, request_label(build->request),
            mallocs.count > 0 ? "; the choices are " : "", words_join(&mallocs, ", "));
    const char *chosen = wanted              ? wanted
                         : mallocs.count > 0 ? mallocs.items[0]
                                             : first_malloc(&build->outline);
    for (size_t i = 0; i < mallocs.count; i++)
        if (!same_text(mallocs.items[i], chosen) &&
            !is_used_by_another(&build->outline, &mallocs, mallocs.items[i]))
            words_add(&build->manifest, "other-malloc=%s", mallocs.items[i]);
    return chosen;
}

static _Noreturn void reject_uncallable(const struct build *build, const struct function *function)
{
    reject(build,
           function->is_static
               ? new_string("cannot be run: its %s is static, so we cannot call it", function->name)
               : new_string("cannot be run: we do not know how to call its %s; %s", function->name,
                            ADAPTER_ADVICE));
}

static void choose_partner(struct build *build, enum entry entry, const char *handle)
{
    const struct outline *outline = &build->outline;
    const char *malloc_name = build->functions[ENTRY_MALLOC];
    const char *wanted = build->request->functions[entry];
    const char *name = wanted ? wanted : partner_of(outline, malloc_name, entry);
    if (!name && entry == ENTRY_FREE)
        name = lookalike_of(outline, malloc_name, entry);
    if (!name && entry == ENTRY_FREE)
        reject(
            build,
            new_string("has no function that we can take for the free of %s; --free NAME names one",
                       malloc_name));
    if (!name && entry == ENTRY_INIT && lookalike_of(outline, malloc_name, entry))
        words_add(&build->manifest, "uncalled=%s", lookalike_of(outline, malloc_name, entry));
    const struct function *function = function_named(outline, name);
    if (name && !function)
        die("%s %s: %s has no such function", FUNCTION_OPTIONS[entry], name,
            request_label(build->request));
    const char *roles = function ? roles_of(outline, function, entry, handle) : "";
    if (!roles)
        reject_uncallable(build, function);
    build->functions[entry] = name;
    words_add(&build->manifest, "roles%d=%s", (int)entry, roles);
    if (entry == ENTRY_INIT && strpbrk(roles, (char[]){ROLE_SIZE, ROLE_MEMORY, 0}))
        words_add(&build->manifest, "pool-size=yes");
    if (entry == ENTRY_INIT && function && handle &&
        same_text(returned_type(outline, function), handle))
        words_add(&build->manifest, "returns-handle=yes");
}

static void choose_plain_functions(struct build *build)
{
    const struct outline *outline = &build->outline;
    struct words wanted = partner_names(outline);
    if (mentions(outline, "my_sbrk")) /* the course's own, before ours takes its place */
        words_add(&wanted, "my_sbrk");
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++)
        if (build->request->functions[entry])
            words_add(&wanted, "%s", build->request->functions[entry]);
    build->functions[ENTRY_MALLOC] = first_malloc(outline);
    add_helpers(build, &wanted);
    const char *chosen = build->functions[ENTRY_MALLOC] = choose_malloc(build);
    const char *handle = handle_of(outline, function_named(outline, chosen));
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++)
        choose_partner(build, entry, handle);
    for (size_t i = 0; i < outline->constructors.count; i++)
        if (function_named(outline, outline->constructors.items[i]))
            words_add(&build->manifest, "constructor=%s", outline->constructors.items[i]);
    if (mentions(outline, "syscall (") && !mentions(outline, "sbrk (") &&
        !mentions(outline, "mmap ("))
        reject(build, "calls syscall, and we can only stand in for sbrk, brk and mmap by name");
}

static bool takes_any_size(const struct build *build)
{
    const struct function *function =
        function_named(&build->outline, build->functions[ENTRY_MALLOC]);
    if (!function || function->parameters == TAKES_NOTHING)
        return false;
    const char *type =
        type_of_role(&build->outline, function, handle_of(&build->outline, function) != NULL);
    return match(type, "(^| )(size_t|long|uintptr_t)( |$)").count > 0;
}

void choose_functions(struct build *build)
{
    const struct course *course = build->interface;
    memcpy((void *)build->functions, (const void *)course->functions, sizeof build->functions);
    const struct function *init = function_named(&build->outline, course->functions[ENTRY_INIT]);
    const char *obstacle = course->obstacle ? course->obstacle(&build->outline) : NULL;
    if (obstacle)
        reject(build, obstacle);
    if (init && init->parameters == TAKES_NUMBER && init->returned == RETURNS_VOID)
        reject(build,
               new_string("cannot be run: its %s takes a value, as in no course that we know",
                          init->name));
    const struct function *allocate =
        function_named(&build->outline, course->functions[ENTRY_MALLOC]);
    if (allocate && allocate->parameters == TAKES_MORE)
        reject(
            build,
            new_string(
                "cannot be run: its %s takes more than a size, and we do not know what to pass; %s",
                allocate->name, ADAPTER_ADVICE));
    if (course->is_plain)
        choose_plain_functions(build);
    else if (names_functions(build->request))
        die("--malloc, --free and --init are for a file that no course's driver runs, and %s is "
            "not one",
            request_label(build->request));
    if (!takes_any_size(build))
        words_add(&build->manifest, "narrow-size=yes");
    if (course->read_term)
        course->read_term(&build->outline, &build->manifest);
}

/* The adapter calls the constructors, for each pass. Destructors would speak of its blocks. */
struct words flags_for_plain_file(const struct build *build)
{
    struct words words = split("constructor __constructor__ destructor __destructor__");
    struct words flags = {0};
    for (size_t i = 0; i < words.count; i++) {
        const char *pattern =
            new_string("__attribute__ \\( \\( ([a-z_]+ , )*%s (.)", words.items[i]);
        struct words found = match(build->outline.text, pattern);
        if (found.count > 0)
            words_add(&flags, "-D%s%s=used", words.items[i],
                      *found.items[2] == '(' ? "(rank)" : "");
    }
    /* The compiler would turn the loop in the file's own memset into a call of memset. */
    words = split("memcpy memmove memset bzero strlen");
    for (size_t i = 0; i < words.count; i++)
        if (defines(&build->outline, words.items[i]))
            words_add(&flags, "-fno-builtin");
    return flags;
}
