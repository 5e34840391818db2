/* Runs in the watched driver, and puts what hooks.c is told on the tape. */
#ifndef INSPECT_RECORDER_H
#define INSPECT_RECORDER_H

#include "tape.h"

/* The steps that the result is told of are recorded as that run. */
struct step_observer record_onto(struct tape *tape, struct tape_run *run);

/* code is the return address of the hook. They do nothing outside a step that is recorded. */
void record_entry(const void *call, const void *code);
void record_exit(void);
void record_branch(const void *code);
void record_access(enum event_kind kind, const void *address, size_t size, const void *code);
void record_copy(const void *to, const void *from, size_t size, const void *code);
void record_fill(const void *to, int byte, size_t size, const void *code);
void record_libc(void *block, size_t size, const void *code);

/* The run has DETAIL_SKIM. A call then gets its site only if it comes to a store. */
extern bool recorder_skims;
void record_skimmed_entry(const void *call);
void record_skimmed_exit(void);

/* An edited build calls this before each statement, to learn which edit is switched on. */
uint32_t mdriver_edit_at(uint32_t statement);

#endif
