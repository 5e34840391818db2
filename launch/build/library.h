/* The driver as a library, which every allocator is linked with. */
#ifndef LAUNCH_LIBRARY_H
#define LAUNCH_LIBRARY_H

#include "toolchain.h"
#include "units.h"

/* Where an installed lab keeps them, from its top. */
static const char INSTALLED_LIBRARIES[] = "../../lib/malloclab/libraries";

/* The command that compiles a source of the driver's at that -O level, without the source. */
struct words driver_compiler(const struct toolchain *tools, const char *lab, struct words level);

/*
 * Its path. If need be it is compiled, in the lab or, once that is installed, in the cache.
 * inspects says whether inspect/ is wanted in it, and is also set if that is compiled already.
 */
const char *driver_library(const struct build_request *request, const struct toolchain *tools,
                           const char *cache, bool *inspects);

/* Spares compiling those again that make has just compiled into that folder, for the builder. */
void adopt_objects(const struct build_request *request, const struct toolchain *tools,
                   const char *origin, const struct words *objects);

#endif
