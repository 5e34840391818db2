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

struct options {
    const char *program;
    struct words allocator_sources; /* the arguments that end in .c */
    unsigned bits;                  /* or 0 */
    struct source *sources;
    size_t source_count;

    const struct course *course; /* or NULL */
    uint64_t heap_limit;         /* or 0 */
    double reference_kops;       /* or 0 */
    double timeout;              /* or NOT_GIVEN */
    int verbosity;               /* or NOT_GIVEN */
    enum check_level level;
    bool correctness_only, zero_heap, strict, brief;
    bool show_libc, skip_team, tabs, grader_lines, autolab, json, explain, steps;

    const char *shrink_path, *plot_prefix; /* or NULL */
    bool no_fork, has_stop;
    struct moment stop;
};

/* Dies on bad usage. --help and --version exit here. */
struct options options_parse(int argc, char **argv);

/* Adds the options that bear on whether and how a trace fails. */
void add_rerun_options(struct words *words, const struct options *options,
                       const struct subject *subject);

/* How --stop-at spells a pass. */
const char *pass_name(enum pass pass);

#endif
