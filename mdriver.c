/* Replays traces against the allocator, checks it and scores it. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "driver/diagnose/source_lines.h"
#include "driver/report/report_json.h"
#include "driver/run.h"
#include "driver/support/format.h"
#include "driver/support/support.h"

static void apply_edition(struct options *options, const struct course *course)
{
    if (options->heap_limit == 0)
        options->heap_limit = course->heap_limit;
    if (options->reference_kops == 0)
        options->reference_kops = course->reference_kops;
    if (options->verbosity == NOT_GIVEN)
        options->verbosity = (int)course->verbosity;
}

static void add_folder(struct suite *suite, const struct run *run, const char *folder)
{
    size_t before = suite->count;
    const struct course *edition = suite_add_folder(suite, folder, run->subject->course);
    if (edition)
        fprintf(run->out, "Running the %s's %zu traces in ", edition->title, suite->count - before);
    else
        fprintf(run->out, "Running every trace (%zu) in ", suite->count - before);
    print_plain(run->out, folder);
    fputc('\n', run->out);
}

/* The lab may have been moved since it was built, so the executable's place is a second guess. */
static const char *default_folder(const struct subject *subject)
{
    static const char *const NEAR_EXECUTABLE[] = {"traces", "../share/malloclab/traces"};
    static char guess[PATH_MAX];
    const char *folder = guess;
    snprintf(guess, sizeof guess, "%s/traces", subject->facts.home);
    const char *executable = executable_path();
    const char *slash = strrchr(executable, '/');
    for (size_t i = 0; slash && !is_folder(folder) && i < 2; i++) {
        snprintf(guess, sizeof guess, "%.*s/%s", (int)(slash - executable), executable,
                 NEAR_EXECUTABLE[i]);
        folder = guess;
    }
    return same_file(folder, "traces") ? "traces" : folder; /* the short form, for reports */
}

/* As in the courses, -t only says where to look once a file is named. */
static struct suite choose_traces(const struct run *run)
{
    const struct options *options = run->options;
    const char *lookup_folder = default_folder(run->subject);
    bool names_files = false;
    for (size_t i = 0; i < options->source_count; i++) {
        const struct source *source = &options->sources[i];
        if (source->is_folder_option)
            lookup_folder = source->path;
        else
            names_files |= !is_folder(source->path);
    }

    struct suite suite = {0};
    for (size_t i = 0; i < options->source_count; i++) {
        const struct source *source = &options->sources[i];
        if (!source->is_folder_option && !is_folder(source->path))
            suite_add_file(&suite, source->path, lookup_folder);
        else if (!source->is_folder_option || !names_files)
            add_folder(&suite, run, source->path);
    }
    if (options->source_count == 0)
        suite_add_list(&suite, lookup_folder, lab_course()->traces);
    return suite;
}

static void check_usage(const struct options *options, const struct suite *suite)
{
    if ((options->shrink_path || options->plot_prefix) && suite->count != 1)
        die("%s works on one trace; name it with -f",
            options->shrink_path ? "--shrink" : "--plot-data");
    if (options->shrink_path && same_file(options->shrink_path, suite->entries[0].path))
        die("--shrink would overwrite the trace %s itself; name another file",
            options->shrink_path);
}

static enum exit_status status_of(const struct suite *suite, const struct summary *summary)
{
    for (size_t i = 0; i < suite->count; i++) {
        enum verdict verdict = summary->results[i].verdict;
        if (verdict == VERDICT_UNREADABLE ||
            (verdict == VERDICT_SKIPPED && suite->entries[i].named))
            return STATUS_BAD_INPUT;
    }
    return summary->score.failed > 0 ? STATUS_ALLOCATOR_FAILED : STATUS_VALID;
}

int main(int argc, char **argv)
{
    /* By line, so that the allocator's prints and ours come out in order. */
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    struct options options = options_parse(argc, argv);
    struct subject subject = subject_describe(options.course);
    apply_edition(&options, subject.course);
    source_lines_init(options.program);

    struct run run = {&options, &subject, options.json ? stderr : stdout};
    report_opening(run.out, &options, &subject);
    struct suite suite = choose_traces(&run);
    check_usage(&options, &suite);

    struct result *results = new_array(suite.count, sizeof *results);
    for (size_t i = 0; i < suite.count; i++)
        results[i] = run_trace(&run, &suite.entries[i], i);

    struct summary summary = {
        &options, &subject, results, suite.count,
        score_results(results, suite.count, subject.course, options.reference_kops)};
    report_summary(run.out, &summary);
    if (options.json)
        report_json(stdout, &summary);
    if (fflush(stdout) != 0 || ferror(stdout))
        die("cannot write the results: %s", strerror(errno));

    enum exit_status status = status_of(&suite, &summary);
    for (size_t i = 0; i < suite.count; i++)
        free(results[i].cause);
    free(results);
    suite_free(&suite);
    free(options.sources);
    return (int)status;
}
