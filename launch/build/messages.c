/* Reads what the compiler and the linker said, and tells the user why a file does not build. */
#include <unistd.h>

#include "build.h"

const char *first_error(const char *log)
{
    struct words errors = find_all(
        log, "^.*((^|: )(fatal )?error: |undefined (reference|symbol)|multiple definition).*", 0);
    if (errors.count == 0)
        return NULL;
    struct words parts = match(errors.items[0], "^([^ ]*ld[.a-z]*: )?(.*/mm[0-9]*\\.o: *)?");
    return short_path(errors.items[0] + strlen(parts.items[0]));
}

/* gcc remarks on each of its passes that is switched on or off. */
char *without_pass_notes(const char *log)
{
    char *kept = new_string("%s", log);
    for (char *line = kept; *line;) {
        char *next = line + strcspn(line, "\n");
        next += *next == '\n';
        if (starts_with(line, "cc1: ") && match(line, "^[^\n]* tree-(tsan|sancov)").count > 0)
            memmove(line, next, strlen(next) + 1);
        else
            line = next;
    }
    return kept;
}

/* In the words of GNU ld, of lld and of Apple's linker. */
struct words undefined_names(const char *log)
{
    struct words found = find_all(log, "undefined (reference to .|symbol: )([A-Za-z0-9_]+)", 2);
    words_put(&found, "%w", find_all(log, "\"_([A-Za-z0-9_]+)\", referenced from", 1));
    struct words names = {0};
    for (size_t i = 0; i < found.count; i++)
        if (!words_hold(&names, found.items[i]))
            words_add(&names, "%s", found.items[i]);
    return names;
}

struct words missing_functions(const struct build *build)
{
    struct words missing = {0};
    for (enum entry entry = ENTRY_INIT; entry <= ENTRY_FREE; entry++)
        if (build->functions[entry] && !defines(&build->outline, build->functions[entry]))
            words_add(&missing, "%s", build->functions[entry]);
    return missing;
}

static void list_interfaces(void)
{
    struct words said = {0};
    fputs("These are the functions that we look for:\n", stderr);
    for (const struct course *course = all_courses(); course->name; course++) {
        const char *const *names = course->functions;
        if (course->is_plain)
            continue;
        const char *init = names[ENTRY_INIT];
        if (!words_hold(&said, telltale_function(course)))
            print_message(stderr, "  %s%s%s, %s\n", init ? init : "", init ? ", " : "",
                          names[ENTRY_MALLOC], names[ENTRY_FREE]);
        words_add(&said, "%s", telltale_function(course));
    }
    fputs("  or a pair such as void *my_malloc(size) and my_free(block), under any prefix\n"
          "  or the functions that --malloc NAME, --free NAME and --init NAME give\n",
          stderr);
}

/* A header that students edit is a likely cause if ours had to take its place. */
static const char *stand_in_remark(const struct build *build)
{
    struct words headers = split(build->interface->edited_header);
    for (size_t i = 0; i < headers.count; i++) {
        const char *ours =
            new_string("courses/%s/include/%s", build->interface->name, headers.items[i]);
        if (words_hold(&build->outline.files, lab_file(build, ours)))
            return new_string(", perhaps because your %s is not beside it", headers.items[i]);
    }
    return "";
}

/* Under a higher limit, only a file with huge tables is too large. */
static bool allows_only_small_files(void)
{
    enum { ROOM_FOR_ANY_DRIVER = 32 << 20 };
    return file_size_limit() < ROOM_FOR_ANY_DRIVER;
}

static void rule_out_the_machine(const struct build *build, const char *name)
{
    toolchain_check(&build->tools, build->folder);
    if (find_all(build->log, "No space left|[Qq]uota exceeded", 0).count > 0)
        die("the disk is full, so %s could not be built", name);
    if (find_all(build->log, "[Ff]ile size limit|File too large", 0).count > 0 &&
        allows_only_small_files())
        die("the limit on the size of a file (ulimit -f) is too low to build %s", name);
    if (find_all(build->log,
                 "(Killed|Terminated) signal terminated|: out of memory|: cannot execute", 0)
            .count > 0)
        die("the compiler could not run to its end, so %s could not be built", name);
    if (find_all(build->log, "undefined .*__tsan_", 0).count > 0)
        die("%s cannot be instrumented: it needs %s", name,
            words_join((struct words[]){undefined_names(build->log)}, " "));
}

void reject_allocator(const struct build *build, const char *compilers)
{
    const char *name = request_label(build->request);
    struct words undefined = undefined_names(build->log);
    if (undefined.count == 0) /* the linker would name every line that uses each */
        print_message(stderr, "%s", build->log);
    rule_out_the_machine(build, name);
    const char *error = first_error(build->log);
    const char *first = undefined.count > 0 ? NULL : error;
    struct words missing = missing_functions(build);
    struct words lines = lines_of(build->log);
    if (!error && lines.count > 0 && missing.count == 0)
        first = lines.items[lines.count - 1];
    if (first)
        print_message(stderr, "\nFirst error: %s\n", first);
    const char *verdict =
        new_string("%s does not compile%s%s.", name, compilers, stand_in_remark(build));
    if (missing.count > ENTRY_FREE && (!error || build->outline.function_count > 0)) {
        list_interfaces();
        verdict =
            new_string("%s defines none of them, so it is not an allocator that we can run.", name);
    } else if (!error && missing.count > 0) {
        verdict = new_string("%s does not define %s, which the driver needs.", name,
                             words_join(&missing, " or "));
    } else if (undefined.count > 0) {
        verdict = new_string(
            "%s uses %s, which no file defines; if another .c file does, name that one too.", name,
            words_join(&undefined, " "));
    }
    print_message(stderr, "%s\n", verdict);
    if (build->request->cause_path)
        write_text(build->request->cause_path, first ? first : verdict);
    _exit(STATUS_ALLOCATOR_FAILED);
}

void refuse_file(const struct build *build, const char *reason)
{
    print_message(stderr, "%s.\n", reason);
    if (build->request->cause_path)
        write_text(build->request->cause_path, new_string("refused: %s", reason));
    _exit(STATUS_ALLOCATOR_FAILED);
}
