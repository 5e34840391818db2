/* Runs trial after trial in one process, for speed. It ends with its task, or with a failure. */
#ifndef INSPECT_WORKER_H
#define INSPECT_WORKER_H

#include "search.h"

_Noreturn void work_on(struct search *search, const struct subject *subject, bool is_guided);

/* The whole life of the guided driver. The name is that of the shared memory. */
_Noreturn void join_search(const char *name);

#endif
