/* The core by itself: it runs the mm.c that it is linked with, by the rules of config.h. */
#include <stdlib.h>

#include "config.h"
#include "driver/support/support.h"
#include "extras.h"
#include "mm.h"

/* A file that is just begun may leave these out. */
#pragma weak mm_realloc
#pragma weak mm_calloc
#pragma weak mm_checkheap

static const char HELP[] =
    "Usage: mdriver [OPTION]... [TRACE]...\n"
    "Replays allocation traces, checks the allocator and scores it.\n\n"
    "  -f FILE, -t DIR  run this trace, or those in this folder; -c FILE only checks\n"
    "  -v, -V           show a row for each trace, or still more\n"
    "  -l               show libc's malloc too\n"
    "  -D               call mm_checkheap after every request\n"
    "  -T, -g, --json   the results for scripts\n\n"
    "docs/driver.md also has -d, -s, --time-limit, --max-heap, --zero-heap and --no-fork.\n";

void extras_enter(struct options *options, char **argv)
{
    (void)options, (void)argv;
}

bool extras_take_word(const char *word, bool is_option, struct arguments *arguments)
{
    (void)arguments;
    if (!is_option && has_extension(word, ".c"))
        die("%s: this driver is the core alone, and runs only the mm.c that it was built with",
            word);
    if (!is_option || !(same_text(word, "-h") || same_text(word, "--help")))
        return false;
    fputs(HELP, stdout);
    exit(STATUS_VALID);
}

static void choose_traces(struct suite *suite, const struct options *options)
{
    static const char *const USUAL[] = {DEFAULT_TRACES};
    const char *folder = options->trace_folder;
    for (size_t i = 0; i < options->trace_count; i++) {
        struct trace_argument argument = options->traces[i];
        if (!argument.is_folder_option && !is_folder(argument.path))
            suite_add_file(suite, argument.path, folder ? folder : "traces");
        else if (!argument.is_folder_option || count_named_files(options) == 0)
            suite_add_folder(suite, argument.path);
    }
    if (options->trace_count > 0)
        return;
    for (size_t i = 0; i < sizeof USUAL / sizeof *USUAL; i++)
        suite_add(suite, path_in("traces", USUAL[i]), TRACE_LISTED);
    suite_add(suite, path_in("traces", LAST_CHECK), TRACE_LAST_CHECK);
}

static bool init(void)
{
    return mm_init() >= 0;
}

void extras_set_up(struct run *run, struct options *options)
{
    static const struct allocator LINKED = {
        "mm.c",
        {"mm_init", "mm_malloc", "mm_free", "mm_realloc", "mm_calloc", "mm_checkheap", "mem_sbrk"},
        ALIGNMENT,
        .checker_kind = CHECKER_BOOL,
        .init = init,
        .malloc = mm_malloc,
        .free = mm_free,
        .realloc = mm_realloc,
        .calloc = mm_calloc,
        .checker = mm_checkheap};
    uint64_t heap_limit = options->check.heap_limit ? options->check.heap_limit : DEFAULT_MAX_HEAP;
    run->allocator = &LINKED;
    run->summary.rules = (struct rules){"lab",
                                        heap_limit,
                                        .uses_weights = true,
                                        .full_marks = 100,
                                        .util = {UTIL_POINTS, 0, 1},
                                        .speed = {SPEED_POINTS, 0, 1},
                                        .index_joiner = '+'};
    choose_traces(&run->suite, options);
}

char *extras_fit_job(struct run *run, struct attempt *attempt)
{
    (void)run, (void)attempt;
    return NULL;
}

struct outcome extras_run_job(struct run *run, struct attempt *attempt)
{
    (void)run;
    return job_run(&attempt->job);
}

bool extras_keep_trace(struct run *run, struct attempt *attempt)
{
    (void)run, (void)attempt;
    return false;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the seam lets it change */
void extras_add(struct run *run, enum occasion occasion, enum exit_status *status)
{
    (void)run, (void)occasion, (void)status;
}

void extras_add_keys(struct json *json, enum json_place place, const struct result *result)
{
    (void)json, (void)place, (void)result;
}
