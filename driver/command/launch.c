#include "launch.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "driver/subject/rebuild.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

/* Tells the new driver that the building is done, and what the user called the first one. */
static const char LAUNCHER[] = "MDRIVER_LAUNCHER";

static void build(const struct options *options, struct words *command)
{
    struct facts facts = mdriver_facts();
    struct words settings = {0};
    if (options->bits)
        words_add(&settings, "BITS=%u", options->bits);
    if (options->allocator_sources.count == 0) {
        if (!build_again(&facts, words_list(&settings), command))
            die("cannot build %s again with %u bits; `mdriver FILE.c --bits %u` says why",
                facts.name, options->bits, options->bits);
    } else {
        if (options->course)
            words_add(&settings, "COURSE=%s", options->course->name);
        int status =
            build_sources(&facts, &options->allocator_sources, words_list(&settings), command);
        if (status != STATUS_VALID)
            _Exit(status == STATUS_ALLOCATOR_FAILED ? status : STATUS_BAD_INPUT);
    }
    words_free(&settings);
}

void launch(struct options *options, char **argv)
{
    static char *launcher;
    if (getenv(LAUNCHER)) {
        options->program = launcher = new_string("%s", getenv(LAUNCHER));
        unsetenv(LAUNCHER);
        return;
    }
    if (options->allocator_sources.count == 0 && (!options->bits || options->bits == word_bits()))
        return;
    struct process process = {0};
    build(options, &process.words);
    words_add_all(&process.words, (const char *const *)argv + 1);
    words_add(&process.environment, "%s=%s", LAUNCHER, options->program);
    process_become(&process);
    die("%s: cannot run: %s; MALLOCLAB_CACHE names another folder to build in",
        process.words.items[0], strerror(errno));
}
