#include "rebuild.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

static const char SCRIPT[] = "scripts/build/cached";

const char *lab_home(const struct facts *facts)
{
    static const char *const NEAR_EXECUTABLE[] = {"", "/../share/malloclab"};
    static char guess[PATH_MAX];
    const char *home = facts->home;
    const char *executable = executable_path();
    const char *slash = strrchr(executable, '/');
    for (size_t i = 0; slash && !folder_holds(home, SCRIPT) && i < 2; i++) {
        snprintf(guess, sizeof guess, "%.*s%s", (int)(slash - executable), executable,
                 NEAR_EXECUTABLE[i]);
        home = guess;
    }
    return folder_holds(home, SCRIPT) ? home : facts->home;
}

/* Cuts the last line off the text and returns it, or NULL if there is none. */
static char *take_last_line(const char *text, size_t *length)
{
    if (*length == 0)
        return NULL;
    size_t end = --*length;
    while (*length > 0 && text[*length - 1] != '\n')
        --*length;
    return new_string("%.*s", (int)(end - *length), text + *length);
}

/* The script's last two lines are the emulator, which may be none, and the program. */
static bool take_command(char *output, struct words *command)
{
    size_t length = strlen(output);
    char *program = take_last_line(output, &length);
    char *emulator = take_last_line(output, &length);
    output[length] = '\0';
    bool is_whole = emulator && words_split(command, emulator);
    if (is_whole)
        words_add(command, "%s", program);
    free(program);
    free(emulator);
    return is_whole;
}

static int run_script(const struct facts *facts, struct process process,
                      const char *const *arguments, struct words *command, char **messages)
{
    words_add(&process.words, "sh");
    words_add(&process.words, "%s/%s", lab_home(facts), SCRIPT);
    words_add_all(&process.words, arguments);
    words_add_all(&process.environment, facts->recipe.toolchain);
    process.merges_errors = messages != NULL;
    char *output = NULL;
    int status = process_run(&process, &output);
    if (status == 0 && !take_command(output, command))
        status = STATUS_BAD_INPUT;
    if (messages)
        *messages = output;
    else
        free(output);
    process_free(&process);
    return status;
}

int build_sources(const struct facts *facts, const struct words *sources,
                  const char *const *settings, struct words *command, char **messages)
{
    if (!folder_holds(lab_home(facts), SCRIPT))
        die("cannot compile %s: the rest of the lab is no longer in %s", sources->items[0],
            facts->home);
    struct process process = {0};
    words_add_all(&process.environment, settings);
    struct words arguments = {0};
    words_add(&arguments, "file");
    words_add_all(&arguments, words_list(sources));
    int status = run_script(facts, process, words_list(&arguments), command, messages);
    words_free(&arguments);
    return status;
}

bool build_again(const struct facts *facts, const char *const *settings, struct words *command)
{
    if (!facts->recipe.folder)
        return false;
    struct process process = {.folder = facts->recipe.folder, .is_quiet = true};
    words_add_all(&process.environment,
                  (const char *const[]){"CC=", "CFLAGS=", "LDFLAGS=", "BITS=", NULL});
    words_add(&process.environment, "LAB_OWN_BITS=%u", word_bits());
    words_add_all(&process.environment, facts->recipe.settings);
    words_add_all(&process.environment, settings);
    return run_script(facts, process, facts->recipe.arguments, command, NULL) == 0;
}

const char *changed_input(const struct facts *facts)
{
    for (const struct input *input = facts->inputs; input && input->path; input++) {
        struct checksum now;
        if (file_checksum(input->path, &now) &&
            (now.crc != input->checksum || now.size != input->size))
            return input->path;
    }
    return NULL;
}
