/* The driver as a library, which every allocator is linked with. This is its only recipe. */
#ifndef DRIVER_LIBRARY_H
#define DRIVER_LIBRARY_H

#include "toolchain.h"

/* Where an installed lab keeps them, from its top. */
static const char INSTALLED_LIBRARIES[] = "../../lib/malloclab/libraries";

/* Of every source and header that the driver and the courses have. */
uint64_t driver_digest(const char *lab);

/* The command that compiles a source of the driver's, without the source. */
struct words driver_compiler(const struct toolchain *tools, const char *lab);

/* Its path. If need be it is compiled, in the lab or, once that is installed, in the cache. */
const char *driver_library(const struct build_request *request, const struct toolchain *tools,
                           const char *cache);

#endif
