#include "relaunch.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/support/support.h"
#include "inspector.h"
#include "launch/build/product.h"
#include "launch/report/platforms.h"
#include "launch/subject/rebuild.h"
#include "launch/support/files.h"
#include "launch/support/process.h"

/* Tells the new driver that the building is done, and what the user called the first one. */
static const char LAUNCHER[] = "MDRIVER_LAUNCHER";

/* The row up to which the first one has printed all that there is to say. */
static const char PRINTED_ROW[] = "MDRIVER_PRINTED_ROW";

static struct {
    bool is_on;
    uint64_t last_row;
    int out, err; /* the real ones */
} silence;

static void apply_options(struct build_request *request, const struct lab_options *options)
{
    static char handout[PATH_MAX];
    if (options->build.bits)
        request->bits = options->build.bits;
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++)
        if (options->build.functions[entry])
            request->functions[entry] = options->build.functions[entry];
    if (options->build.is_debugged || options->build.counts_work)
        request->purpose = options->build.is_debugged ? PURPOSE_DEBUG : PURPOSE_COUNT;
    request->runs_unaided |= options->build.is_debugged && is_being_debugged();
    if (options->rules.course && (options->build.handout || options->build.files.count > 0))
        request->course = options->rules.course->name;
    if (options->build.handout &&
        (!is_folder(options->build.handout) || !realpath(options->build.handout, handout)))
        die("--handout %s: no such folder", options->build.handout);
    if (options->build.handout)
        request->handout = handout;
}

/* What the user does not set is as it was for this driver. */
static struct build_request request_files(const struct lab_options *options,
                                          const struct facts *facts)
{
    static char folder[PATH_MAX];
    struct build_request own = own_request(facts);
    words_free(&own.sources);
    if (!is_lab(own.lab))
        die("cannot compile %s: the rest of the lab is no longer in %s",
            options->build.files.items[0], facts->home);
    struct build_request request = {.lab = own.lab,
                                    .libraries = own.libraries,
                                    .folder = getcwd(folder, sizeof folder),
                                    .sources = options->build.files,
                                    .handout = own.handout,
                                    .course = own.handout ? own.course : NULL,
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

static void build_files(const struct lab *lab, const struct facts *facts, struct words *command)
{
    const struct lab_options *options = &lab->options;
    char *messages = NULL;
    struct build_request request = request_files(options, facts);
    int status =
        obtain_product(&request, command, options->platform.gradescope_path ? &messages : NULL);
    if (messages)
        print_message(stderr, "%s", messages);
    if (status == STATUS_ALLOCATOR_FAILED)
        reject_for_platforms(lab, messages);
    free(messages);
    if (status != STATUS_VALID)
        _Exit(status);
}

/* The option that this driver was not built for, or NULL. */
static const char *unmet_option(const struct lab_options *options, const struct facts *facts)
{
    if (options->build.bits && options->build.bits != word_bits())
        return options->build.bits == 32 ? "--bits 32" : "--bits 64";
    if (options->build.counts_work && !facts->counts_work)
        return "--speed counted";
    for (enum entry entry = ENTRY_INIT; entry < ENTRIES; entry++)
        if (options->build.functions[entry])
            return FUNCTION_OPTIONS[entry];
    return options->build.handout ? "--handout DIR" : NULL;
}

/* A trace from a pipe could not be read again by a later driver. */
static bool wants_inspector(const struct lab *lab)
{
    const struct inspect_options *inspect = &lab->options.inspect;
    const struct options *options = lab->run->options;
    for (size_t i = 0; i < options->trace_count; i++) {
        const char *path = options->traces[i].path;
        if (same_text(path, "-") || (access(path, F_OK) == 0 && !is_file(path) && !is_folder(path)))
            return true;
    }
    return inspect->explain || inspect->steps || inspect->shrink_path || inspect->page_path ||
           has_tests(&lab->options) || lab->options.platform.hidden_folder;
}

/* If that has to be compiled first, the user hears why there is a wait. */
static bool build_with_inspector(struct build_request request, struct words *command)
{
    request.inspects = true;
    if (mdriver_inspector || !is_lab(request.lab))
        return build_again(request, command, NULL);
    return obtain_product(&request, command, NULL) == STATUS_VALID;
}

static bool build_inspecting(const struct facts *facts, struct words *command)
{
    return !changed_input(facts) && build_with_inspector(own_request(facts), command);
}

/* False if this driver will do. */
static bool build(const struct lab *lab, struct words *command)
{
    const struct lab_options *options = &lab->options;
    struct facts facts = mdriver_facts();
    const char *unmet = unmet_option(options, &facts);
    if (options->build.files.count > 0) {
        build_files(lab, &facts, command);
    } else if (unmet || (options->build.is_debugged && !changed_input(&facts))) {
        struct build_request request = own_request(&facts);
        apply_options(&request, options);
        if (!build_with_inspector(request, command) && unmet)
            die("cannot build %s again; `mdriver FILE.c %s` says why", facts.name, unmet);
    } else if (!mdriver_inspector && wants_inspector(lab)) {
        build_inspecting(&facts, command);
    }
    if (command->count > 1 && is_being_debugged())
        fprintf(stderr,
                "Note: the debugger sees only %s, and will miss breakpoints; try --bits 64.\n",
                command->items[0]);
    return command->count > 0;
}

static void pass_on_options(struct process *process, const struct lab_options *options, char **argv)
{
    for (char **argument = argv + 1; *argument; argument++)
        words_add(&process->words, "%s", *argument);
    words_add(&process->environment, "%s=%s", LAUNCHER, options->program);
    words_add(&process->environment, "%s=%s", OPTIONS_VARIABLE,
              options->from_environment ? options->from_environment : "");
}

static _Noreturn void become(struct process *process, const struct lab_options *options,
                             char **argv)
{
    pass_on_options(process, options, argv);
    process_become(process);
    const char *program = process->words.items[0];
    const char *why = strerror(errno);
    die("%s: cannot run: %s%s; MALLOCLAB_CACHE names another folder to build in", program, why,
        starts_with(program, environment_or("TMPDIR", "/tmp")) ? ", in TMPDIR" : "");
}

struct process second_driver(const struct lab *lab, char **argv)
{
    const char *emulator = words_value(&lab->subject.facts.manifest, "emulator");
    struct process process = {.words =
                                  words_of("%t %s", emulator ? emulator : "", executable_path())};
    pass_on_options(&process, &lab->options, argv);
    return process;
}

static void fall_silent(void)
{
    silence.is_on = parse_count(environment_or(PRINTED_ROW, ""), &silence.last_row);
    unsetenv(PRINTED_ROW);
    if (!silence.is_on)
        return;
    silence.out = dup(STDOUT_FILENO);
    silence.err = dup(STDERR_FILENO);
    dup2(open_null(), STDOUT_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
}

void catch_up(size_t row)
{
    if (!silence.is_on || row < silence.last_row)
        return;
    fflush(NULL);
    dup2(silence.out, STDOUT_FILENO);
    dup2(silence.err, STDERR_FILENO);
    silence.is_on = false;
}

void relaunch(struct lab *lab, char **argv)
{
    static char program[PATH_MAX];
    const char *launcher = getenv(LAUNCHER);
    struct process process = {0};
    if (launcher) {
        snprintf(program, sizeof program, "%s", launcher);
        lab->options.program = program;
        unsetenv(LAUNCHER);
        fall_silent();
    } else if (build(lab, &process.words)) {
        become(&process, &lab->options, argv);
    }
    setenv(OPTIONS_VARIABLE, "", 1); /* drivers started for a diagnosis get their options from us */
}

void relaunch_with_inspector(const struct lab *lab, char **argv, size_t row)
{
    static bool was_tried;
    struct process process = {0};
    if (!was_tried && build_inspecting(&lab->subject.facts, &process.words)) {
        words_add(&process.environment, "%s=%zu", PRINTED_ROW, row);
        become(&process, &lab->options, argv);
    }
    was_tried = true;
}
