/* Compiles an allocator. A user's file is tried again with what it turns out to need. */
#include <inttypes.h>

#include "build.h"
#include "product.h"

static bool is_clang(const struct build *build)
{
    bool is_usual = build->compiler.items == build->tools.cc.items;
    return is_usual == predefines(&build->tools, "__clang__");
}

/*
 * gcc would instrument before it optimizes loops, and a loop that copies could then not become
 * memcpy or vector code. The passes that it has for -O0 come after all that, as clang's do.
 * In gcc 7 they crash on the addresses that ivopts makes, which changes no count. For size, x86
 * copies with one instruction, whose bytes nobody would count.
 */
static const char *counting_flags(const struct build *build)
{
    bool is_x86 = predefines(&build->tools, "__x86_64__") || predefines(&build->tools, "__i386__");
    if (is_clang(build) || build->counts_early)
        return "";
    return new_string("-fdisable-tree-tsan1 -fdisable-tree-tsan2 -fenable-tree-tsan0 -fno-ivopts "
                      "-fdisable-tree-sancov1 -fdisable-tree-sancov2 -fenable-tree-sancov_O0 %s",
                      is_x86 ? "-mstringop-strategy=libcall" : "");
}

static const char *purpose_flags(const struct build *build)
{
    enum purpose purpose = build->request->purpose;
    if (purpose == PURPOSE_PRELOAD)
        return SHARED_FLAGS;
    if (purpose == PURPOSE_SCORE)
        return "";
    if (purpose == PURPOSE_DEBUG)
        return is_clang(build) ? "-O0 -g3 -fdebug-macro" : "-O0 -g3";
    /* The optimizer runs only after translate.c, which must see what the source says. */
    if (purpose == PURPOSE_SPARSE)
        return "-O1 -w -fno-sanitize=all -fno-builtin -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0 "
               "-Xclang -disable-llvm-passes -S -emit-llvm";
    if (purpose == PURPOSE_STRESS)
        return new_string("-O0 -w -fno-sanitize=all -fsanitize-coverage=%strace-pc,trace-cmp",
                          is_clang(build) ? "bb,no-prune," : "");
    if (purpose == PURPOSE_EDITS)
        return is_clang(build) ? "-O0 -w -g0 -fno-sanitize=all -ferror-limit=0 "
                                 "-fsanitize-coverage=bb,no-prune,trace-pc"
                               : "-O0 -w -g0 -fno-sanitize=all -fsanitize-coverage=trace-pc";
    /* clang has no runtime for 32 bits and would refuse, but its compiler proper does not mind. */
    char *accesses = new_string(
        "-fno-sanitize=all -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0 %s",
        is_clang(build) ? "-Xclang -fsanitize=thread -mllvm -tsan-instrument-read-before-write"
                        : "-fsanitize=thread");
    /* Every store must stay, and on its own line. Only gcc can inline without optimizing them. */
    if (purpose == PURPOSE_SKIM)
        return new_string(
            "%s -fno-builtin %s", accesses,
            is_clang(build) ? "-O0" : "-Og -finline-small-functions -fno-tree-fre -fno-tree-dse");
    return new_string("%s %s -fsanitize-coverage=%strace-pc",
                      purpose == PURPOSE_WATCH ? "-O0 -fno-builtin -finstrument-functions"
                                               : counting_flags(build),
                      accesses, is_clang(build) ? "bb,no-prune," : "");
}

/* The user's flags come after those given here, and so win. */
static bool compile(struct build *build, struct words flags, const char *source, size_t index)
{
    const char *object = build->objects.items[index];
    const char *lab = build->request->lab;
    bool is_sparse = build->request->purpose == PURPOSE_SPARSE;
    const char *output = is_sparse ? work_file(build, "mm.ll") : object;
    /* The lines alone take a third less time. A debugger gets a build of its own. */
    const char *debug_level =
        build->request->variant && build->request->purpose == PURPOSE_SCORE ? "-g1" : "-g";
    /* With DWARF 5, addr2line 2.40 can name the wrong file. LTO leaves no symbols to edit. */
    struct words arguments =
        words_of("-gdwarf-4 %s %w -fno-lto %t -DMM_ALIGNMENT=%s -I%s -I%s/variants -x c %s",
                 debug_level, build->tools.cflags, purpose_flags(build),
                 build->alignment > 8 ? "16" : "8", lab, lab, source);
    if (build->dropped_edits.count == 0)
        note_inputs(build, words_of("%w %w %w", build->compiler, flags, arguments), index);
    bool succeeded =
        run_logged(build, words_of("%w %w -c %w -o %s", build->compiler, flags, arguments, output));
    build->log = without_pass_notes(build->log);
    if (!succeeded || !is_sparse)
        return succeeded;
    const char *obstacle = translate_accesses(output);
    if (obstacle)
        refuse_file(build, new_string("%s%s", UNTRANSLATED, obstacle));
    return run_logged(
        build, words_of("%w %w -O1 -w -fno-sanitize=all -fno-optimize-sibling-calls -c %s -o %s",
                        build->compiler, build->tools.driver_flags, output, object));
}

/* Its head, or NULL if that needs a type which is not known before the file starts. */
static const char *prototype_of(const struct build *build, const struct function *function)
{
    const char *known =
        new_string("extern static const void char short int long unsigned _Bool size_t "
                   "uint32_t uint64_t intptr_t %s",
                   build->interface->types);
    struct words head = {0};
    for (size_t i = 0; i < function->head.count; i++) {
        const char *token = function->head.items[i];
        const char *next = i + 1 < function->head.count ? function->head.items[i + 1] : "";
        if (same_text(token, "bool") && !words_hold(&build->outline.types, token))
            token = "_Bool";
        bool is_name = list_holds("( , )", next);
        bool is_old_style = is_name && i > 0 && list_holds("( ,", function->head.items[i - 1]);
        if (is_identifier(token) && !list_holds(known, token) && (!is_name || is_old_style))
            return NULL;
        words_add(&head, "%s", token);
    }
    return words_join(&head, " ");
}

/* One that wants pointers cannot be called. */
static const struct function *find_checker(const struct build *build)
{
    struct words names = split(build->interface->checkers);
    for (size_t i = 0; i < names.count; i++) {
        const struct function *checker = function_named(&build->outline, names.items[i]);
        if (checker && checker->returned != RETURNS_POINTER && checker->parameters != TAKES_MORE &&
            (!checker->is_static || prototype_of(build, checker)))
            return checker;
    }
    return NULL;
}

static void print_checker_bridge(FILE *out, const struct build *build)
{
    const struct function *checker = build->checker;
    const char *head = prototype_of(build, checker);
    fprintf(out, "#include <stddef.h>\n#include <stdint.h>\n%s %s;\n",
            list_holds(head, "static") ? "" : "static", head);
    fprintf(out, "%s %s(int line) { (void)line; %s %s(%s); }\n", RETURNED_TYPES[checker->returned],
            CHECKER_BRIDGE, checker->returned == RETURNS_VOID ? "" : "return", checker->name,
            checker->parameters == TAKES_NOTHING ? "" : "line");
}

/* It comes before each source. Only the first can be sure to be the one with the checker. */
static const char *write_prelude(const struct build *build, bool is_first)
{
    const struct course *course = build->interface;
    struct output_file file = output_open(work_file(build, "prelude.h"), "");
    fputs(read_source(lab_file(build, "courses/shared/include/lenient.h")), file.stream);
    for (size_t i = 0; i < build->added_headers.count; i++)
        fprintf(file.stream, "#include <%s>\n", build->added_headers.items[i]);
    if (is_first && build->checker && build->checker->is_static)
        print_checker_bridge(file.stream, build);
    struct words declared =
        words_of("%w %t %t", entry_points(build), course->checkers, course->declares);
    fputs("#define MM_PROTOTYPES", file.stream);
    for (size_t i = 0; i < build->outline.function_count; i++) {
        const struct function *function = &build->outline.functions[i];
        if (!function->is_static && words_hold(&declared, function->name) &&
            prototype_of(build, function))
            fprintf(file.stream, " %s;", prototype_of(build, function));
    }
    fputc('\n', file.stream);
    output_commit(&file);
    return work_file(build, "prelude.h");
}

static struct words flags_for_file(const struct build *build, size_t index)
{
    const struct course *course = build->interface;
    const char *lab = build->request->lab;
    struct words flags =
        words_of("%w %t -Wall %t %w -include %s %w", build->dialect, LENIENT_FLAGS, course->cflags,
                 build->handout.makefile.macros, write_prelude(build, index == 0),
                 include_flags(build, build->sources.items[index], build->readable.items[index]));
    /* Old compilers let several files share a variable that a header defines. */
    words_add(&flags, build->sources.count > 1 ? "-fcommon" : "-fno-common");
    /* A plain "inline" function needs the old rules to get a body, and "extern inline" the new. */
    enum purpose purpose = build->request->purpose;
    bool is_unoptimized = purpose == PURPOSE_DEBUG || purpose == PURPOSE_WATCH ||
                          purpose == PURPOSE_SKIM || purpose == PURPOSE_STRESS ||
                          purpose == PURPOSE_EDITS;
    if (!mentions(&build->outline, "extern inline"))
        words_add(&flags, "-fgnu89-inline");
    else if (is_unoptimized && build->sources.count == 1)
        words_add(&flags, "-Dinline=");
    if (course->is_plain)
        words_put(&flags, "%w", flags_for_plain_file(build));
    if (course != lab_course())
        words_put(
            &flags,
            "-DMM_INTERFACE -DMM_MAX_HEAP=%s -I%s/courses/%s/include -I%s/courses/shared/include",
            new_string("%" PRIu64, build->heap_limit), lab, course->name, lab);
    return flags;
}

static bool compile_sources(struct build *build)
{
    build->log = "";
    build->objects = (struct words){0};
    for (size_t i = 0; i < build->sources.count; i++) {
        const char *edited = build->request->edited;
        bool is_edited = edited && same_text(base_name(edited), base_name(build->sources.items[i]));
        words_add(&build->objects, "%s/mm%.0zu.o", build->folder, i); /* 0 prints as nothing */
        if (!compile(build, words_of("%w %w", flags_for_file(build, i), build->dropped_edits),
                     is_edited ? edited : build->readable.items[i], i))
            return false;
    }
    return true;
}

/* Newer compilers have bool built in, and on macOS the usual headers bring the other two along. */
static bool add_missing_header(struct build *build)
{
    static const char *const HEADERS[][2] = {
        {"stdbool.h", "bool|true|false"},
        {"stddef.h", "offsetof|ptrdiff_t"},
        {"stdint.h", "u?int[a-z_0-9]*_t|(U?INT(8|16|32|64|PTR|MAX)|SIZE|PTRDIFF)_(MAX|MIN|C)"},
    };
    for (size_t i = 0; i < sizeof HEADERS / sizeof *HEADERS; i++) {
        char *pattern =
            new_string(": (error: |warning: implicit ).*[^a-z_ ](%s)[^a-z_ ]", HEADERS[i][1]);
        if (!words_hold(&build->added_headers, HEADERS[i][0]) &&
            (i > 0 || !words_hold(&build->outline.types, "bool")) &&
            find_all(build->log, pattern, 0).count > 0) {
            words_add(&build->added_headers, "%s", HEADERS[i][0]);
            return true;
        }
    }
    return false;
}

/* Each edit is a file of its own to the compiler, and a macro leaves it out. */
static bool drop_bad_edits(struct build *build)
{
    size_t known = build->dropped_edits.count;
    struct words numbers = find_all(build->log, "mdriver-edit-([0-9]+):", 1);
    for (size_t i = 0; i < numbers.count; i++)
        if (!words_hold(&build->dropped_edits, new_string("-DMM_DROP_%s", numbers.items[i])))
            words_add(&build->dropped_edits, "-DMM_DROP_%s", numbers.items[i]);
    return build->dropped_edits.count > known;
}

/* Those switches are meant for gcc's own developers, so a grade must not depend on them. */
static bool count_early(struct build *build)
{
    if (build->request->purpose != PURPOSE_COUNT || build->counts_early ||
        find_all(build->log, "internal compiler error|unknown pass", 0).count == 0)
        return false;
    words_add(&build->manifest, "note=counted before its loops are optimized, since this compiler "
                                "fails otherwise; a loop that copies may be charged too much");
    return build->counts_early = true;
}

/* An atomic struct or floating-point number needs it, and not every system has one. */
static bool add_atomic_library(struct build *build, const struct words *undefined)
{
    if (build->libraries.count > 0 || !strstr(words_join(undefined, " "), "__atomic_"))
        return false;
    words_add(&build->libraries, "-latomic");
    return true;
}

static bool attempt_dialect(struct build *build)
{
    struct words undefined = {0};
    do {
        build->checker = find_checker(build);
        if (compile_sources(build) && missing_functions(build).count == 0 && link_product(build))
            return true;
        undefined = undefined_names(build->log);
    } while (add_missing_header(build) || drop_bad_edits(build) || count_early(build) ||
             add_atomic_library(build, &undefined) || add_helpers(build, &undefined));
    return false;
}

static size_t count_errors(const char *log)
{
    return find_all(log, ": (fatal )?error: ", 0).count;
}

/*
 * As its Makefile says, or else as C11, which old code needs, or else as C23, which new compilers
 * take for granted. If all fail, the one with the fewest errors is likely the one that was meant.
 */
static bool attempt(struct build *build)
{
    const struct makefile *makefile = &build->handout.makefile;
    const char *asked =
        words_join((struct words[]){words_of("%s %w", standard_of(build), makefile->machine)}, " ");
    const char *const dialects[] = {asked, USUAL_STANDARD, "-std=gnu2x"};
    char *best_log = NULL;
    for (size_t i = 0; i < sizeof dialects / sizeof *dialects; i++) {
        if (i > 0 && (same_text(dialects[i], asked) || count_errors(best_log) == 0))
            continue;
        build->dialect = split(dialects[i]);
        build->dropped_edits.count = 0;
        build->dialect_note =
            i > 0 ? new_string("%s, since it does not compile with %s", dialects[i], asked)
            : makefile->machine.count > 0
                ? new_string("%s, as %s says", words_join(&makefile->machine, " "),
                             build->handout.makefile_path)
                : NULL;
        if (attempt_dialect(build))
            return true;
        if (i == 0 || count_errors(build->log) < count_errors(best_log))
            best_log = build->log;
    }
    build->log = best_log;
    return false;
}

void compile_files(struct build *build)
{
    bool is_sparse = build->request->purpose == PURPOSE_SPARSE;
    bool needs_clang = is_sparse && !predefines(&build->tools, "__clang__");
    build->compiler = needs_clang ? split("clang") : build->tools.cc;
    if (build->request->edited)
        manifest_note(&build->manifest, "depends", build->request->edited);
    if (attempt(build))
        return;
    const struct build first = *build;
    if (build->request->cc || is_sparse || !first_error(first.log))
        reject_allocator(&first, "");
    const char *usual = is_clang(build) ? "clang" : "gcc";
    const char *other = is_clang(build) ? "gcc" : "clang";
    build->compiler = split(other);
    if (run_quietly(words_of("%s --version", other), NULL) != 0)
        reject_allocator(&first,
                         new_string(" with %s; some courses' files need %s, which is not installed",
                                    usual, other));
    words_add(&build->manifest, "note=built with %s, since %s rejects it: %s", other, usual,
              first_error(first.log));
    if (!attempt(build))
        reject_allocator(&first, new_string(" with %s or %s", usual, other));
}

void compile_variant(struct build *build)
{
    const char *source = variant_source(build->request);
    struct words macros = variant_macros(build->request);
    struct words flags = split("-std=c11 -Wall -Wextra");
    for (size_t i = 0; i < macros.count; i++)
        words_add(&flags, "-D%s", macros.items[i]);
    words_add(&flags, "-DMM_VARIANT_SOURCE=\"%s\"", source);
    bool has_selector = selects_variant(lab_file(build, "mm.c"));
    source = lab_file(build, has_selector ? "mm.c" : source);
    manifest_note(&build->manifest, "depends", lab_file(build, "mm.c"));
    preprocess(build, &build->outline, source, words_of("%w -I%s", flags, build->request->lab));

    build->compiler = build->tools.cc;
    build->checker = find_checker(build);
    build->log = "";
    bool is_inlined = is_inlined_into_library(build->request);
    if (!is_inlined)
        words_add(&build->objects, "%s", work_file(build, "mm.o"));
    if (!(is_inlined || compile(build, flags, source, 0)) || !link_product(build))
        reject_allocator(build, "");
}
