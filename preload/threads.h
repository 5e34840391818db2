#ifndef PRELOAD_THREADS_H
#define PRELOAD_THREADS_H

#include <stdbool.h>

#if __has_include(<sys/single_threaded.h>)
#include <sys/single_threaded.h>

/* True until the program starts a second thread. */
static inline bool is_single_threaded(void)
{
    return __libc_single_threaded;
}
#else
/* This libc does not tell. */
static inline bool is_single_threaded(void)
{
    return false;
}
#endif

#endif
