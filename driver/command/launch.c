#include "launch.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/subject/rebuild.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

/* Tells the new driver that the building is done, and what the user called the first one. */
static const char LAUNCHER[] = "MDRIVER_LAUNCHER";

/* False if this driver will do. */
static bool build(const struct options *options, struct words *command)
{
    struct facts facts = mdriver_facts();
    struct words settings = {0};
    bool changes_bits = options->bits && options->bits != word_bits();
    if (options->bits)
        words_add(&settings, "BITS=%u", options->bits);
    if (options->has_stop)
        words_add(&settings, "LAB_PURPOSE=debug");
    if (options->allocator_sources.count > 0) {
        if (options->course)
            words_add(&settings, "COURSE=%s", options->course->name);
        int status =
            build_sources(&facts, &options->allocator_sources, words_list(&settings), command);
        if (status != STATUS_VALID)
            _Exit(status == STATUS_ALLOCATOR_FAILED ? status : STATUS_BAD_INPUT);
    } else if (changes_bits || (options->has_stop && !changed_input(&facts))) {
        if (!build_again(&facts, words_list(&settings), command) && changes_bits)
            die("cannot build %s again with %u bits; `mdriver FILE.c --bits %u` says why",
                facts.name, options->bits, options->bits);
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
        return;
    }
    struct process process = {0};
    if (!build(options, &process.words))
        return;
    words_add_all(&process.words, (const char *const *)argv + 1);
    words_add(&process.environment, "%s=%s", LAUNCHER, options->program);
    process_become(&process);
    die("%s: cannot run: %s; MALLOCLAB_CACHE names another folder to build in",
        process.words.items[0], strerror(errno));
}
