#include "rebuild.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/support/support.h"
#include "launch/build/manifest.h"
#include "launch/build/product.h"
#include "launch/support/files.h"
#include "launch/support/process.h"

const char *lab_home(const struct facts *facts)
{
    static const char *const NEAR_EXECUTABLE[] = {"", "/../share/malloclab"};
    static char guess[PATH_MAX];
    const char *home = facts->home;
    const char *executable = executable_path();
    const char *slash = strrchr(executable, '/');
    for (size_t i = 0; slash && !is_lab(home) && i < 2; i++) {
        snprintf(guess, sizeof guess, "%.*s%s", (int)(slash - executable), executable,
                 NEAR_EXECUTABLE[i]);
        home = guess;
    }
    return is_lab(home) ? home : facts->home;
}

struct build_request own_request(const struct facts *facts)
{
    struct build_request request = {0};
    request_take(&request, &facts->manifest);
    request.lab = lab_home(facts);
    request.purpose = PURPOSE_SCORE;
    return request;
}

bool build_again(struct build_request request, struct words *command, char **messages)
{
    char *unwanted = NULL;
    bool was_built =
        (request.variant || request.sources.count > 0) && is_lab(request.lab) &&
        obtain_product(&request, command, messages ? messages : &unwanted) == STATUS_VALID;
    free(unwanted);
    words_free(&request.sources);
    return was_built;
}

static const char *build_sparse(const struct facts *facts, struct words *command)
{
    if (word_bits() == 32)
        return "a sparse heap needs a 64-bit build";
    if (facts->manifest.count == 0)
        return "a sparse heap needs the source, as in `mdriver FILE.c`";
    if (changed_input(facts))
        return "the source has changed since this driver was built";
    struct build_request request = own_request(facts);
    bool is_variant = request.variant;
    request.purpose = PURPOSE_SPARSE;
    if (is_variant) {
        words_free(&request.sources);
        return "our variants keep their sizes in 32 bits, so only a file of your own can run on a "
               "sparse heap";
    }
    progress_show("building for a sparse heap");
    static char *messages;
    bool was_built = build_again(request, command, &messages);
    progress_clear();
    if (was_built)
        return NULL;
    char *refusal = messages ? strstr(messages, UNTRANSLATED) : NULL;
    if (refusal) {
        refusal[strcspn(refusal, "\n") - 1] = '\0'; /* without its full stop */
        return refusal;
    }
    return is_installed("clang")
               ? "a sparse heap needs clang, and the file does not build with it (try CC=clang)"
               : "a sparse heap needs clang; install it (on Debian and Ubuntu: apt install clang)";
}

const struct sparse_driver *sparse_driver(const struct facts *facts)
{
    static struct sparse_driver driver;
    if (driver.command.count == 0 && !driver.obstacle)
        driver.obstacle = build_sparse(facts, &driver.command);
    return &driver;
}

/* One that is gone says nothing: the lab may have been moved. */
const char *changed_input(const struct facts *facts)
{
    return manifest_change(&facts->manifest, "source", true);
}

bool is_emulated(const struct facts *facts)
{
    const char *emulator = words_value(&facts->manifest, "emulator");
    return emulator && *emulator;
}
