#include "launch.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/report/report_gradescope.h"
#include "driver/report/report_index.h"
#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

/* Tells the new driver that the building is done, and what the user called the first one. */
static const char LAUNCHER[] = "MDRIVER_LAUNCHER";

static struct words settings_for(const struct options *options)
{
    struct words settings = {0};
    if (options->bits)
        words_add(&settings, "BITS=%u", options->bits);
    if (options->has_stop || options->counts_work)
        words_add(&settings, "LAB_PURPOSE=%s", options->has_stop ? "debug" : "count");
    if (options->course && (options->handout || options->allocator_sources.count > 0))
        words_add(&settings, "COURSE=%s", options->course->name);
    if (options->handout) {
        char folder[PATH_MAX];
        if (!is_folder(options->handout) || !realpath(options->handout, folder))
            die("--handout %s: no such folder", options->handout);
        words_add(&settings, "LAB_HANDOUT=%s", folder);
    }
    return settings;
}

/* A platform needs a result even for a file that does not build. */
static void build_files(const struct options *options, const struct facts *facts,
                        const struct words *settings, struct words *command)
{
    char *messages = NULL;
    int status = build_sources(facts, &options->allocator_sources, words_list(settings), command,
                               options->gradescope_path ? &messages : NULL);
    if (messages)
        fputs(messages, stderr);
    if (status == STATUS_ALLOCATOR_FAILED && messages)
        write_gradescope_rejection(options->gradescope_path, messages);
    if (status == STATUS_ALLOCATOR_FAILED && options->autolab && !options->json)
        report_autolab_line(stdout, &(struct score){0}, AUTOLAB_DEDUCTIONS);
    free(messages);
    if (status != STATUS_VALID)
        _Exit(status == STATUS_ALLOCATOR_FAILED ? status : STATUS_BAD_INPUT);
}

/* The option that this driver was not built for, or NULL. */
static const char *unmet_option(const struct options *options, const struct facts *facts)
{
    if (options->bits && options->bits != word_bits())
        return options->bits == 32 ? "--bits 32" : "--bits 64";
    if (options->counts_work && !facts->counts_work)
        return "--speed counted";
    return options->handout ? "--handout DIR" : NULL;
}

/* False if this driver will do. */
static bool build(const struct options *options, struct words *command)
{
    struct facts facts = mdriver_facts();
    struct words settings = settings_for(options);
    const char *unmet = unmet_option(options, &facts);
    if (options->allocator_sources.count > 0) {
        build_files(options, &facts, &settings, command);
    } else if (unmet || (options->has_stop && !changed_input(&facts))) {
        if (!build_again(&facts, words_list(&settings), command) && unmet)
            die("cannot build %s again; `mdriver FILE.c %s` says why", facts.name, unmet);
    }
    words_free(&settings);
    return command->count > 0;
}

void launch(struct options *options, char **argv)
{
    static char program[PATH_MAX];
    const char *launcher = getenv(LAUNCHER);
    if (launcher) {
        snprintf(program, sizeof program, "%s", launcher);
        options->program = program;
        unsetenv(LAUNCHER);
    }
    struct process process = {0};
    if (launcher || !build(options, &process.words)) {
        unsetenv(OPTIONS_VARIABLE); /* drivers started for a diagnosis get their options from us */
        return;
    }
    words_add_all(&process.words, (const char *const *)argv + 1);
    words_add(&process.environment, "%s=%s", LAUNCHER, options->program);
    process_become(&process);
    die("%s: cannot run: %s; MALLOCLAB_CACHE names another folder to build in",
        process.words.items[0], strerror(errno));
}
