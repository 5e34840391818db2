#include "rebuild.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/build/manifest.h"
#include "driver/build/product.h"
#include "driver/support/files.h"
#include "driver/support/process.h"
#include "driver/support/support.h"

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

bool build_again(struct build_request request, struct words *command)
{
    char *messages = NULL;
    bool was_built = (request.variant || request.sources.count > 0) && is_lab(request.lab) &&
                     obtain_product(&request, command, &messages) == STATUS_VALID;
    free(messages);
    words_free(&request.sources);
    return was_built;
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
