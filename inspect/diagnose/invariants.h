/* Holds a heap against the layout that its allocator usually keeps to. */
#ifndef INSPECT_INVARIANTS_H
#define INSPECT_INVARIANTS_H

#include "fault.h"

/* before is the heap as the request found it. */
void check_invariants(struct walk *walk, const struct walk *before, fault_visitor *visit,
                      void *context);

#endif
