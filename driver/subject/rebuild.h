/* Other drivers, built in the user's cache by scripts/build/cached. */
#ifndef DRIVER_REBUILD_H
#define DRIVER_REBUILD_H

#include "driver/support/words.h"
#include "facts.h"

/* The top of the lab, which may have moved since the build. */
const char *lab_home(const struct facts *facts);

/*
 * A driver for other sources. Returns the script's exit status, and if that is 0, adds the words
 * that start the driver to command. settings are more NAME=VALUE pairs, ending in NULL.
 * Unless messages is NULL, it gets what would have gone to stderr, for the caller to free.
 */
int build_sources(const struct facts *facts, const struct words *sources,
                  const char *const *settings, struct words *command, char **messages);

/* The same, in silence, for the allocator that is linked in. */
bool build_again(const struct facts *facts, const char *const *settings, struct words *command);

/* A source that has changed since it was compiled into this program, or NULL. */
const char *changed_input(const struct facts *facts);

#endif
