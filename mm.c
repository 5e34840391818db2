/*
 * Picks the allocator that `make VARIANT=...` names.
 * To test your own, overwrite this file, or leave it and run `make MM=path/to/yours.c`.
 */
#ifndef MM_VARIANT_SOURCE
#define MM_VARIANT_SOURCE "variants/tuned/tuned.c"
#endif

#include MM_VARIANT_SOURCE
