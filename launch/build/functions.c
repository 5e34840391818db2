/* Settles which functions the driver calls. A course names them, and a plain file is searched. */
#include <unistd.h>

#include "build.h"
#include "pairs.h"

static _Noreturn void reject(const struct build *build, const char *reason)
{
    print_message(stderr, "%s %s.\n", request_label(build->request), reason);
    _exit(STATUS_ALLOCATOR_FAILED);
}

static const char *choose_malloc(struct build *build)
{
    const char *wanted = build->request->function;
    struct words mallocs = paired_mallocs(&build->outline);
    if (mallocs.count == 0)
        return NULL;
    const char *chosen = wanted ? wanted : mallocs.items[0];
    if (!words_hold(&mallocs, chosen))
        die("--malloc %s: the choices in %s are %s", wanted, request_label(build->request),
            words_join(&mallocs, ", "));
    for (size_t i = 0; i < mallocs.count; i++)
        if (!same_text(mallocs.items[i], chosen) &&
            !is_used_by_another(&build->outline, &mallocs, mallocs.items[i]))
            words_add(&build->manifest, "other-malloc=%s", mallocs.items[i]);
    return chosen;
}

static void choose_plain_functions(struct build *build)
{
    const struct outline *outline = &build->outline;
    struct words wanted = partner_names(outline);
    if (mentions(outline, "my_sbrk")) /* the course's own, before ours takes its place */
        words_add(&wanted, "my_sbrk");
    build->functions[ENTRY_MALLOC] = first_malloc(outline);
    add_helpers(build, &wanted);
    const char *chosen = choose_malloc(build);
    for (enum entry entry = ENTRY_INIT; chosen && entry < ENTRIES; entry++) {
        const char *name = build->functions[entry] = partner_of(outline, chosen, entry);
        const char *arguments = name ? arguments_for(function_named(outline, name)) : "";
        words_add(&build->manifest, "arguments%d=%s", (int)entry, arguments);
        if (entry == ENTRY_INIT && strchr(arguments, PASS_SIZE))
            words_add(&build->manifest, "pool-size=yes");
    }
    for (size_t i = 0; i < outline->constructors.count; i++)
        if (function_named(outline, outline->constructors.items[i]))
            words_add(&build->manifest, "constructor=%s", outline->constructors.items[i]);
    if (mentions(outline, "syscall (") && !mentions(outline, "sbrk (") &&
        !mentions(outline, "mmap ("))
        reject(build, "calls syscall, and we can only stand in for sbrk, brk and mmap by name");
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
        reject(build,
               new_string(
                   "cannot be run: its %s takes more than a size, and we do not know what to pass",
                   allocate->name));
    if (course->is_plain)
        choose_plain_functions(build);
    else if (build->request->function)
        die("--malloc is for a file that no course's driver runs, and %s is not one",
            request_label(build->request));
    allocate = function_named(&build->outline,
                              build->functions[ENTRY_MALLOC] ? build->functions[ENTRY_MALLOC] : "");
    if (allocate &&
        match(words_join(&allocate->head, " "), "\\( ([a-z]+ )*(size_t|long|uintptr_t) ").count ==
            0)
        words_add(&build->manifest, "narrow-size=yes");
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
