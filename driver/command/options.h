/* The command line. */
#ifndef DRIVER_OPTIONS_H
#define DRIVER_OPTIONS_H

#include "driver/replay/check.h"

enum { NOT_GIVEN = -1 };

struct options {
    /* The trace files and folders, in the order given. */
    struct trace_argument {
        const char *path;
        bool is_folder_option; /* it came with -t */
    } * traces;
    size_t trace_count;
    const char *trace_folder; /* that of the last -t, or NULL */

    struct check_options {
        enum check_level level;
        uint64_t heap_limit; /* or 0 */
        double timeout;      /* for a trace; or NOT_GIVEN */
        double time_limit;   /* for the whole run; or 0 */
        bool correctness_only, zero_heap, no_fork;
    } check;

    struct print_options {
        int verbosity; /* or NOT_GIVEN */
        bool show_libc, tabs, grader_lines, json;
    } print;
};

struct arguments {
    char **next;          /* those not yet taken, ending in NULL */
    const char *attached; /* what follows the option in its own argument, or NULL */
    bool took_value;
};

/* Gets each option and each other word first, and says whether it has dealt with it. */
typedef bool word_taker(const char *word, bool is_option, struct arguments *arguments);

/* Adds the words, which end in NULL, to the options. Dies on bad usage. */
void options_parse(struct options *options, char **words, word_taker *take_first);

/* For a word_taker: the option's value, as text or as a number that is not negative. */
const char *option_value(const char *option, struct arguments *arguments);
double option_amount(const char *option, struct arguments *arguments);

/* As in the courses, -t only says where to look once a file is named. */
size_t count_named_files(const struct options *options);

#endif
