/* Other drivers, asked for by this one. */
#ifndef LAUNCH_REBUILD_H
#define LAUNCH_REBUILD_H

#include "facts.h"
#include "launch/build/request.h"

/* The top of the lab, which may have moved since the build. */
const char *lab_home(const struct facts *facts);

/* What this driver was built from. In a plain link it names no allocator. */
struct build_request own_request(const struct facts *facts);

/*
 * Builds such a request in silence, and frees it. If that works, command starts the new driver.
 * messages may be NULL, and is otherwise as for obtain_product.
 */
bool build_again(struct build_request request, struct words *command, char **messages);

/* The driver with the same allocator, built for a sparse heap when it is first asked for. */
struct sparse_driver {
    struct words command;
    const char *obstacle; /* why there is none, or NULL */
};
const struct sparse_driver *sparse_driver(const struct facts *facts);

/* A source that has changed since it was compiled into this program, or NULL. */
const char *changed_input(const struct facts *facts);

bool is_emulated(const struct facts *facts);

#endif
