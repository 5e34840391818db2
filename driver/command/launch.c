#include "launch.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/build/product.h"
#include "driver/report/report_gradescope.h"
#include "driver/report/report_index.h"
#include "driver/subject/rebuild.h"
#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

/* Tells the new driver that the building is done, and what the user called the first one. */
static const char LAUNCHER[] = "MDRIVER_LAUNCHER";

static void apply_options(struct build_request *request, const struct options *options)
{
    static char handout[PATH_MAX];
    if (options->bits)
        request->bits = options->bits;
    if (options->function)
        request->function = options->function;
    if (options->is_debugged || options->counts_work)
        request->purpose = options->is_debugged ? PURPOSE_DEBUG : PURPOSE_COUNT;
    request->runs_unaided |= options->is_debugged && is_being_debugged();
    if (options->course && (options->handout || options->allocator_sources.count > 0))
        request->course = options->course->name;
    if (options->handout && (!is_folder(options->handout) || !realpath(options->handout, handout)))
        die("--handout %s: no such folder", options->handout);
    if (options->handout)
        request->handout = handout;
}

/* What the user does not set is as it was for this driver. */
static struct build_request request_files(const struct options *options, const struct facts *facts)
{
    static char folder[PATH_MAX];
    struct build_request own = own_request(facts);
    words_free(&own.sources);
    if (!is_lab(own.lab))
        die("cannot compile %s: the rest of the lab is no longer in %s",
            options->allocator_sources.items[0], facts->home);
    struct build_request request = {.lab = own.lab,
                                    .libraries = own.libraries,
                                    .folder = getcwd(folder, sizeof folder),
                                    .sources = options->allocator_sources,
                                    .is_announced = true,
                                    .bits = own.bits,
                                    .cc = own.cc,
                                    .ldflags = own.ldflags,
                                    .driver_cflags = own.driver_cflags,
                                    .usual_cflags = own.cflags ? own.cflags : own.usual_cflags};
    request_take_environment(&request);
    apply_options(&request, options);
    return request;
}

void reject_for_platforms(const struct options *options, const char *reason)
{
    if (options->gradescope_path)
        write_gradescope_rejection(options->gradescope_path, reason ? reason : "");
    if (options->autolab && !options->json)
        report_autolab_line(stdout, &(struct score){0}, AUTOLAB_DEDUCTIONS);
}

static void build_files(const struct options *options, const struct facts *facts,
                        struct words *command)
{
    char *messages = NULL;
    struct build_request request = request_files(options, facts);
    int status = obtain_product(&request, command, options->gradescope_path ? &messages : NULL);
    if (messages)
        print_message(stderr, "%s", messages);
    if (status == STATUS_ALLOCATOR_FAILED)
        reject_for_platforms(options, messages);
    free(messages);
    if (status != STATUS_VALID)
        _Exit(status);
}

/* The option that this driver was not built for, or NULL. */
static const char *unmet_option(const struct options *options, const struct facts *facts)
{
    if (options->bits && options->bits != word_bits())
        return options->bits == 32 ? "--bits 32" : "--bits 64";
    if (options->counts_work && !facts->counts_work)
        return "--speed counted";
    if (options->function)
        return "--malloc NAME";
    return options->handout ? "--handout DIR" : NULL;
}

/* False if this driver will do. */
static bool build(const struct options *options, struct words *command)
{
    struct facts facts = mdriver_facts();
    const char *unmet = unmet_option(options, &facts);
    if (options->allocator_sources.count > 0) {
        build_files(options, &facts, command);
    } else if (unmet || (options->is_debugged && !changed_input(&facts))) {
        struct build_request request = own_request(&facts);
        apply_options(&request, options);
        if (!build_again(request, command, NULL) && unmet)
            die("cannot build %s again; `mdriver FILE.c %s` says why", facts.name, unmet);
    }
    if (command->count > 1 && is_being_debugged())
        fprintf(stderr,
                "Note: the debugger sees only %s, and will miss breakpoints; try --bits 64.\n",
                command->items[0]);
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
    for (char **argument = argv + 1; *argument; argument++)
        words_add(&process.words, "%s", *argument);
    words_add(&process.environment, "%s=%s", LAUNCHER, options->program);
    process_become(&process);
    die("%s: cannot run: %s; MALLOCLAB_CACHE names another folder to build in",
        process.words.items[0], strerror(errno));
}
