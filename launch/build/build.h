/*
 * One build under way, as its stages hand it on. It has a process of its own, which exits with 1 if
 * the allocator is at fault and with 2 if anything else is. So the stages free nothing.
 */
#ifndef LAUNCH_BUILD_H
#define LAUNCH_BUILD_H

#include "driver/support/support.h"
#include "handout.h"
#include "launch/support/files.h"
#include "launch/support/output_file.h"
#include "launch/support/process.h"
#include "makefile.h"
#include "manifest.h"
#include "outline.h"
#include "patterns.h"
#include "toolchain.h"

/* A course's files, as they lie around a source or in a folder that was named. */
struct handout_files {
    const char *top;      /* NULL if there are none */
    struct words folders; /* that may hold headers, the nearest first */
    const char *makefile_path;
    struct makefile makefile;
};

struct build {
    const struct build_request *request;
    const char *folder; /* for all that it writes */
    struct words manifest;
    struct toolchain tools;
    const char *library;
    bool inspects; /* the library holds inspect/ */

    struct handout_files own;     /* around the source */
    struct handout_files handout; /* that sets the rules: the same, or another, or none */
    struct words sources;
    struct words readable; /* the same, or a repaired copy of each */
    struct outline outline;

    const struct course *interface;
    const char *functions[ENTRIES]; /* their names, or NULL */
    unsigned alignment;
    uint64_t heap_limit;

    struct words compiler;      /* for the allocator, which may need another than the driver */
    struct words dialect;       /* the flags that say which C it is, and for which processor */
    const char *dialect_note;   /* or NULL */
    struct words added_headers; /* that the file needs and does not include */
    struct words dropped_edits; /* flags that leave out those which do not compile */
    bool counts_early;          /* see counting_flags in compile.c */
    struct words objects, libraries;
    const struct function *checker;
    char *log; /* what the tools said in the last attempt */
};

static const char *const RETURNED_TYPES[] = {"int", "void", "_Bool"}; /* by enum returned */

/* A static checker is called through a function of this name. */
static const char CHECKER_BRIDGE[] = "mdriver_static_checker";

/* What old student code needs of a new compiler, with lenient.h. */
static const char USUAL_STANDARD[] = "-std=gnu11";
static const char LENIENT_FLAGS[] =
    "-DDRIVER -fno-strict-aliasing -Wno-error=implicit-int "
    "-Wno-error=implicit-function-declaration -Wno-error=int-conversion "
    "-Wno-error=incompatible-pointer-types -Wno-error=return-type";

/* For libmm.so. The compiler would otherwise turn calloc's malloc and memset back into calloc. */
static const char SHARED_FLAGS[] = "-fPIC -fno-builtin-malloc -fno-semantic-interposition";

/* libmm.so includes the tuned allocator's source, for speed. */
static inline bool is_inlined_into_library(const struct build_request *request)
{
    return request->purpose == PURPOSE_PRELOAD && request->variant &&
           same_text(request->variant, "tuned");
}

static inline const char *standard_of(const struct build *build)
{
    return build->handout.makefile.standard ? build->handout.makefile.standard : USUAL_STANDARD;
}

static inline char *work_file(const struct build *build, const char *name)
{
    return path_in(build->folder, name);
}

static inline char *lab_file(const struct build *build, const char *name)
{
    return path_in(build->request->lab, name);
}

/* handout.c: source may be NULL, for a folder that was named. */
struct handout_files find_handout(struct build *build, const char *folder, const char *source);
char *handout_file(const struct handout_files *files, const char *name); /* or NULL */
struct words search_flags(const struct handout_files *files);

/* sources.c: a repaired copy keeps the name of its original. */
char *c_string(const char *text);
void write_repaired(const char *path, const char *copy);
bool preprocess(struct build *build, struct outline *outline, const char *path, struct words flags);
struct words include_flags(const struct build *build, const char *source, const char *readable);
void add_source(struct build *build, const char *path);
void add_companions(struct build *build);
bool add_helpers(struct build *build, const struct words *undefined);
const struct course *recognise(const struct build *build);
const struct course *course_of_file(const struct build *like, const char *path); /* or NULL */
const struct course *course_of_handout(const struct build *build);               /* or NULL */

/* inputs.c: compile is the command for the source with that index, without its output. */
void note_inputs(struct build *build, struct words compile, size_t index);
void note_files_in_flags(struct build *build);

/* fairness.c: code is a source after the preprocessor, and called what no source defines. */
void check_fairness(struct build *build, const struct words *included, const char *code);
void note_remarks(const struct build *build, const struct words *called, struct words *manifest);

/* functions.c: settles which of them the driver calls, or exits. */
void choose_functions(struct build *build);
struct words flags_for_plain_file(const struct build *build);

/* evaluate.c: puts the handout's values into the manifest, for courses/shared/handout.c. */
void evaluate_handout(struct build *build);

/* messages.c */
const char *first_error(const char *log); /* or NULL */
char *without_pass_notes(const char *log);
struct words undefined_names(const char *log);
struct words missing_functions(const struct build *build);
_Noreturn void reject_allocator(const struct build *build, const char *compilers);
_Noreturn void refuse_file(const struct build *build, const char *reason);

/* symbols.c: the entry points are in the order of facts.h, with "0" for one that is missing. */
struct words entry_points(const struct build *build);
const char *linked_name(const struct build *build, const char *name); /* of one that it defines */
void edit_symbols(struct build *build, struct words *manifest);

/* translate.c: edits a file of LLVM code in place. Returns what it cannot rewrite, or NULL. */
const char *translate_accesses(const char *path);

/* link.c */
bool run_logged(struct build *build, struct words command);
bool link_product(struct build *build);

/* compile.c: makes the product, or exits. */
void compile_variant(struct build *build);
void compile_files(struct build *build);

/* plan.c: prepare settles how to compile. make_draft does the rest, up to the file "draft". */
struct build prepare(const struct build_request *request, const char *folder);
void make_draft(struct build *build, const char *cache);

#endif
