/* The command line. */
#ifndef DRIVER_OPTIONS_H
#define DRIVER_OPTIONS_H

#include "driver/replay/check.h"
#include "driver/subject/course.h"
#include "driver/support/words.h"

/* A trace file or a folder of traces, in the order given. */
struct source {
    const char *path;
    bool is_folder_option;
};

enum { NOT_GIVEN = -1 };

/* Holds options for callers that cannot pass any. The command line comes after them. */
#define OPTIONS_VARIABLE "MDRIVER_OPTIONS"

struct options {
    const char *program;
    char *from_environment; /* or NULL */
    struct words environment_words;
    struct words allocator_sources; /* the arguments that end in .c */
    unsigned bits;                  /* or 0 */
    struct source *sources;
    size_t source_count;

    const struct course *course; /* or NULL */
    const char *handout;         /* or NULL */
    const char *function;        /* the malloc to take, or NULL */
    uint64_t heap_limit;         /* or 0 */
    double reference_kops;       /* or 0 */
    double timeout;              /* or NOT_GIVEN */
    double time_limit;           /* for the whole run, or 0 */
    int verbosity;               /* or NOT_GIVEN */
    enum check_level level;
    bool correctness_only, zero_heap, strict, brief, checkpoint, counts_work, sparse;
    bool emulates; /* it was started as a course's mdriver-emulate */
    bool show_libc, skip_team, tabs, grader_lines, autolab, json, explain, steps, stock;

    /* Each may be NULL. */
    const char *shrink_path, *plot_prefix, *gradescope_path, *table_path, *turns_path, *page_path;
    bool no_fork, has_stop;
    bool is_debugged; /* by a debugger that is there now, or that --stop-at expects */
    struct moment stop;
};

/* Whether the run is to end in a grade for Autolab or Gradescope. */
static inline bool is_for_platform(const struct options *options)
{
    return options->autolab || options->gradescope_path;
}

/* Dies on bad usage. --help and --version exit here. */
struct options options_parse(char **argv);
void options_free(struct options *options);

/* Dies if an option's output would go to that input, which is a file of that kind. */
void refuse_to_overwrite(const struct options *options, const char *input, const char *kind);

/* Adds the options that bear on whether and how a trace fails. */
void add_rerun_options(struct words *words, const struct options *options,
                       const struct subject *subject);

/* How --stop-at spells a pass. */
const char *pass_name(enum pass pass);

#endif
