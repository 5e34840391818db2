/* The options beyond those of the core, in groups by who reads them. */
#ifndef LAUNCH_OPTIONS_H
#define LAUNCH_OPTIONS_H

#include "driver/command/options.h"
#include "launch/course/course.h"

/* Holds options for callers that cannot pass any. The command line comes after them. */
#define OPTIONS_VARIABLE "MDRIVER_OPTIONS"

/* What is not given is NULL, 0 or false. */
struct lab_options {
    const char *program;
    const char *from_environment;
    bool are_of_kit; /* those from the environment are the ones that the kit was made with */

    struct build_options {
        struct words files; /* the arguments that end in .c */
        unsigned bits;
        const char *handout;
        const char *functions[ENTRIES]; /* of a plain allocator, if they were named */
        bool counts_work;
        bool is_debugged; /* by a debugger that is there now, or that --stop-at expects */
    } build;

    struct rule_options {
        const struct course *course;
        double reference_kops;
        bool strict, checkpoint, sparse, giant;
    } rules;

    struct platform_options {
        bool stock, autolab, skip_team;
        bool adds_opening; /* to the file of --table */
        bool emulates;     /* it was started as a course's mdriver-emulate */
        const char *gradescope_path, *table_path, *turns_path, *plot_prefix;
        const char *hidden_folder, *hidden_report_path;
    } platform;

    struct inspect_options {
        bool explain, steps, brief, has_stop;
        const char *shrink_path, *page_path;
        const char *hints; /* one of HINT_LEVELS */
        struct moment stop;
    } inspect;

    struct test_options {
        bool stress, checker;
        double effort; /* 1 is usual */
        bool is_short; /* the search has only its first part */
        uint64_t seed;
    } tests;
};

/* Whether the run is to end in a grade for Autolab or Gradescope. */
static inline bool is_for_platform(const struct lab_options *options)
{
    return options->platform.autolab || options->platform.gradescope_path;
}

static inline bool has_tests(const struct lab_options *options)
{
    return options->tests.stress || options->tests.checker;
}

/* As a word_taker. -h and --help exit here. */
bool take_lab_word(struct lab_options *options, const char *word, bool is_option,
                   struct arguments *arguments);

/* Once all are read: dies of those that do not go together, and sets what follows from the rest. */
void settle_options(struct lab_options *options, struct check_options *check);

/* Dies if an option's output would go to that input, which is a file of that kind. */
void refuse_to_overwrite(const struct lab_options *options, const char *input, const char *kind);

#endif
