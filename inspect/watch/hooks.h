/* What the hooks of hooks.c and atomics.c share. */
#ifndef INSPECT_HOOKS_H
#define INSPECT_HOOKS_H

#include "launch/run/meter.h"
#include "recorder.h"

#define CALLER __builtin_return_address(0)

static inline void note_access(enum event_kind kind, const void *address, size_t size,
                               const void *code)
{
    if (kind == EVENT_LOAD && recorder_skims)
        return;
    meter_access(address, kind == EVENT_LOAD);
    record_access(kind, address, size, code);
}

#endif
