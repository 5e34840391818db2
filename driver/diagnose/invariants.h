/* Holds a heap against the layout that its allocator usually keeps to. */
#ifndef DRIVER_INVARIANTS_H
#define DRIVER_INVARIANTS_H

#include "driver/watch/walk.h"
#include "fault.h"

typedef void fault_visitor(void *context, struct fault fault);

void check_invariants(struct walk *walk, fault_visitor *visit, void *context);

/* Whether the word at that address is a header, a footer, a link or a part of the tables. */
bool is_structure(const struct walk *walk, uint64_t address);

#endif
