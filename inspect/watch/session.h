/* The driver's side of watching: builds the watched driver, and has it play runs onto a tape. */
#ifndef INSPECT_SESSION_H
#define INSPECT_SESSION_H

#include "launch/build/request.h"
#include "launch/support/shared_memory.h"
#include "tape.h"

struct session {
    struct words command; /* that starts the watched driver */
    struct shared_memory memory;
    struct tape *tape; /* in that memory */
};

/* Builds the driver that command will start. Takes and returns what session_open does. */
const char *build_watched(const struct facts *facts, enum purpose purpose, const char *edited,
                          struct words *command);

/*
 * Returns NULL, or why this allocator cannot be watched. The plan gives the heap and the rules.
 * edited is a file to build in place of its source, or NULL.
 */
const char *session_open(struct session *session, const struct check_plan *plan,
                         enum purpose purpose, const char *edited);
void session_close(struct session *session);

/* The path of the watched driver. */
const char *session_program(const struct session *session);

/*
 * Orders a run of the trace's first count requests, through the focus's pass. The caller may change
 * its settings. NULL if the tape has no room.
 */
struct tape_run *session_order(struct session *session, const struct trace *trace, uint32_t count,
                               struct moment focus);

/* Orders short runs of our own making, from which the layout and the healthy paths are learnt. */
void session_order_probes(struct session *session, enum pass pass, bool with_resizes);

/* Plays what has been ordered, for so many branches. False if the watched driver does not work. */
bool session_play(struct session *session, uint64_t branches);

#endif
