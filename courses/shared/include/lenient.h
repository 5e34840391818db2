/* Comes before a student's file, so that what new compilers made an error is a warning again. */
#if defined(__GNUC__) && __GNUC__ >= 14 && !defined(__clang__)
#pragma GCC diagnostic warning "-Wreturn-mismatch"
#pragma GCC diagnostic warning "-Wdeclaration-missing-parameter-type"
#endif

/* These compilers have bool built in. Where the file is read first, the build sees to it. */
#if defined(MM_INTERFACE) && MM_INTERFACE == 0 && defined(__GNUC__) && __GNUC__ >= 15
#include <stdbool.h>
#endif
