/* What a build generates, for programs that use the driver's library and run no allocator of it. */
#include "launch/inspector.h"

void (*const mdriver_functions[])(void) = {NULL};
const void *const mdriver_team = NULL;
const char mdriver_manifest[] = "";
